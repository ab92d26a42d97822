import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic } from 'typeorm-polytype';

@Entity()
export class Attachment {
  @PrimaryGeneratedColumn() id!: number;
  @Column() file!: string;

  /** Any entity that has `@TargetOf(() => Attachment, 'record')`. */
  @Polymorphic({ nullable: false, onDelete: 'CASCADE' }) record!: object;
}
