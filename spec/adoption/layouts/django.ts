import { Check, Column, Entity, Index, JoinColumn, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic, PolymorphicAs, PolymorphicMany } from 'typeorm-polytype';
import { dialect } from '../../support/database';
import { BIG_KEY, type Layout, TYPES } from './layout';

const { key, bigKey } = TYPES;
const INDEX = 'blog_comment_content_type_id_e26f0063';
const FOREIGN_KEY = `${INDEX}_fk_django_content_type_id`;
const deferrable = dialect === 'mysql' ? undefined : 'INITIALLY DEFERRED';

/** A `GenericForeignKey`, whose type column is itself a foreign key, with the ids of the content types pinned. */
export const django: Layout = {
  name: 'Django',
  ddl: [
    `CREATE TABLE "django_content_type" ("id" ${key}, "app_label" varchar(100) NOT NULL, "model" varchar(100) NOT NULL)`,
    `INSERT INTO "django_content_type" VALUES (7, 'blog', 'comment'), (100001, 'blog', 'post'), (100002, 'blog', 'photo')`,
    `CREATE TABLE "blog_post" ("id" ${bigKey}, "label" varchar(255) NOT NULL)`,
    `CREATE TABLE "blog_photo" ("id" ${bigKey}, "label" varchar(255) NOT NULL)`,
    `CREATE TABLE "blog_comment" ("id" ${bigKey}, "label" varchar(255) NOT NULL, "object_id" integer NOT NULL,
       "content_type_id" integer NOT NULL, CONSTRAINT "blog_comment_object_id_check" CHECK ("object_id" >= 0),
       CONSTRAINT "${FOREIGN_KEY}" FOREIGN KEY ("content_type_id") REFERENCES "django_content_type" ("id")
       ${deferrable ? `DEFERRABLE ${deferrable}` : ''})`,
    `CREATE INDEX "${INDEX}" ON "blog_comment" ("content_type_id")`,
  ],
  owners: ['blog_comment', 'content_type_id', 'object_id'],
  targets: [
    ['blog_post', 100001],
    ['blog_photo', 100002],
  ],
  association: 'subject',
  inverse: 'comments',
  declare(options) {
    @Entity('django_content_type', { synchronize: false })
    class ContentType {
      @PrimaryColumn('int') id: number;
    }
    abstract class Commented {
      @PrimaryGeneratedColumn({ type: 'bigint' }) id: string;
      @Column('varchar', { length: 255 }) label: string;
      @PolymorphicMany(() => Comment, 'subject') comments: unknown[];
    }
    @Entity('blog_post', { synchronize: false })
    class Post extends Commented {}
    @Entity('blog_photo', { synchronize: false })
    class Photo extends Commented {}

    const targets = () => new Map().set(100001, Post).set(100002, Photo);
    const pair = { typeProperty: 'contentTypeId', idProperty: 'objectId', nullable: false };

    @Entity('blog_comment')
    @Index(INDEX, ['contentTypeId'])
    @Check('blog_comment_object_id_check', '"object_id" >= 0')
    class Comment {
      @PrimaryGeneratedColumn({ type: BIG_KEY }) id: string;
      @Column('int', { name: 'content_type_id' }) contentTypeId: number;
      @Column('int', { name: 'object_id' }) objectId: number;
      @Polymorphic(targets, { ...pair, ...options }) subject: Post | Photo;

      @ManyToOne(() => ContentType, { nullable: false, deferrable })
      @JoinColumn({ name: 'content_type_id', foreignKeyConstraintName: FOREIGN_KEY })
      contentType: ContentType;
      @PolymorphicAs(() => Post, 'subject') first: Post;
      @Column('varchar', { length: 255 }) label: string;
    }
    return [Comment, Post, Photo, ContentType];
  },
};
