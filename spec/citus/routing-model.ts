import {
  Column,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  VersionColumn,
} from 'typeorm';
import {
  Polymorphic,
  PolymorphicAs,
  PolymorphicMany,
  PolymorphicOne,
  PolymorphicThrough,
  SubtypeOf,
  Supertype,
} from 'typeorm-polytype';

/** Every table but that of manuals has the tenant in its key. */
export function routingModel(layout: object) {
  const options = { ...layout, sharedKey: ['tenantId'], onDelete: 'CASCADE' } as any;

  class Tenanted {
    @PrimaryColumn('int') tenantId!: number;
    @PrimaryColumn('int') id!: number;
    @Column('varchar', { default: '' }) title!: string;
  }

  class Subject extends Tenanted {
    @PolymorphicMany(() => Note, 'subject', { cascade: true }) notes!: any[];
    @PolymorphicOne(() => Note, 'subject', { order: { id: 'DESC' } }) lastNote!: any;
    @PolymorphicOne(() => Cover, 'subject', { cascade: true }) cover!: any;
    @PolymorphicThrough(() => Tagging, 'subject', 'tag') tags!: any[];
  }

  @Entity()
  class Deal extends Subject {}

  @Entity()
  @Supertype({ discriminator: 'kind', abstract: true })
  class Party extends Subject {
    @VersionColumn({ default: 1 }) version!: number;
    @DeleteDateColumn() deletedAt!: Date;
  }

  @Entity()
  @SubtypeOf(() => Party, 'person')
  class Person extends Party {
    @Column('int', { default: 0 }) age!: number;
  }

  @Entity()
  @SubtypeOf(() => Party, 'company')
  class Company extends Party {
    @Column('int', { default: 0 }) staff!: number;
    @PolymorphicMany(() => Invoice, 'payer') invoices!: any[];
  }

  @Entity()
  class Manual {
    @PrimaryColumn('int') id!: number;
    @Column('varchar', { default: '' }) title!: string;
  }

  const subjects = () => ({ deal: Deal, party: Party });

  @Entity()
  class Note extends Tenanted {
    @Polymorphic(() => ({ ...subjects(), manual: Manual }), options) subject!: any;
    @PolymorphicAs(() => Deal, 'subject') deal!: any;
  }

  @Entity()
  class Cover extends Tenanted {
    @Polymorphic(subjects, options) subject!: any;
  }

  @Entity()
  class Invoice extends Tenanted {
    @Polymorphic(() => ({ deal: Deal, company: Company }), options) payer!: any;
  }

  @Entity()
  class Tag extends Tenanted {
    @PolymorphicThrough(() => Tagging, 'tag', 'subject') subjects!: any[];
  }

  @Entity()
  class Tagging {
    @PrimaryColumn('int') tenantId!: number;
    @PrimaryGeneratedColumn() id!: number;
    @Column('int') tagId!: number;
    @ManyToOne(() => Tag, { onDelete: 'CASCADE' })
    @JoinColumn([
      { name: 'tenantId', referencedColumnName: 'tenantId' },
      { name: 'tagId', referencedColumnName: 'id' },
    ])
    tag!: any;
    @Polymorphic(subjects, options) subject!: any;
  }

  return { Deal, Party, Person, Company, Manual, Note, Cover, Invoice, Tag, Tagging };
}
