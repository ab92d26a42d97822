import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { PolymorphicMany, PolymorphicThrough, TargetOf } from 'typeorm-polytype';
import { Attachment } from '../attachments/attachment';
import { Comment } from './comment';
import { Image } from './image';
import type { Tag } from './tag';
import { Tagging } from './tagging';

@Entity()
@TargetOf(() => Attachment, 'record', 'actor')
export class Actor {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
  @Column({ default: 0 }) commentCount!: number;

  @PolymorphicMany(() => Attachment, 'record') attachments!: Attachment[];
  @PolymorphicMany(() => Comment, 'commentable') comments!: Comment[];
  @PolymorphicMany(() => Image, 'imageable') images!: Image[];
  @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags!: Tag[];

  get label(): string {
    return this.name;
  }
}
