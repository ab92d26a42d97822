import { Column, Entity, JoinColumn, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic, PolymorphicMany, PolymorphicThrough, SubtypeOf, Supertype } from 'typeorm-polytype';

const required = { sharedKey: ['tenantId'], nullable: false, onDelete: 'CASCADE' as const };

/** The writers number the rows of each tenant and table from 1, so ids collide across both. */
class Tenanted {
  @PrimaryColumn() tenantId!: number;
  @PrimaryColumn() id!: number;
}

@Entity()
export class Tag extends Tenanted {}

@Entity()
@Supertype({ discriminator: 'kind', abstract: true })
export class Work extends Tenanted {
  @Column() name!: string;
  @Column({ default: 0 }) commentCount!: number;
  @PolymorphicMany(() => Comment, 'commentable', { cascade: ['insert'] }) comments!: Comment[];
  @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags!: Tag[];
}

@Entity()
@SubtypeOf(() => Work, 'film')
export class Film extends Work {
  @Column({ default: 0 }) minutes!: number;
}

@Entity()
@SubtypeOf(() => Work, 'review')
export class Review extends Work {
  @Column({ default: 0 }) stars!: number;
}

@Entity()
export class Actor extends Tenanted {
  @Column() name!: string;
  @Column({ default: 0 }) commentCount!: number;
  @PolymorphicMany(() => Comment, 'commentable', { cascade: ['insert'] }) comments!: Comment[];
  @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags!: Tag[];
}

@Entity()
export class Comment extends Tenanted {
  @Column() body!: string;
  @Polymorphic(() => ({ work: Work, actor: Actor }), { ...required, counter: 'commentCount' })
  commentable!: Work | Actor;
}

@Entity()
export class Tagging {
  @PrimaryColumn() tenantId!: number;
  @PrimaryGeneratedColumn() id!: number;
  @Column() tagId!: number;
  @ManyToOne(() => Tag, { nullable: false, onDelete: 'CASCADE' })
  @JoinColumn([
    { name: 'tenantId', referencedColumnName: 'tenantId' },
    { name: 'tagId', referencedColumnName: 'id' },
  ])
  tag!: Tag;
  @Polymorphic(() => ({ work: Work, actor: Actor }), required) taggable!: Work | Actor;
}
