import { Column, Entity } from 'typeorm';
import { PolymorphicMany, PolymorphicThrough, SubtypeOf, TargetOf } from 'typeorm-polytype';
import { Attachment } from '../attachments/attachment';
import { Comment } from './comment';
import { Image } from './image';
import { Likeable } from './likeable';
import type { Tag } from './tag';
import { Tagging } from './tagging';

@Entity()
@SubtypeOf(() => Likeable, 'film')
@TargetOf(() => Attachment, 'record', 'film')
export class Film extends Likeable {
  @Column() title!: string;
  @Column() year!: number;
  @Column({ default: 0 }) commentCount!: number;

  @PolymorphicMany(() => Attachment, 'record') attachments!: Attachment[];
  @PolymorphicMany(() => Comment, 'commentable') comments!: Comment[];
  @PolymorphicMany(() => Image, 'imageable') images!: Image[];
  @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags!: Tag[];

  get label(): string {
    return `${this.title} (${this.year})`;
  }
}
