// What the examples in the docs may use without declaring it. Compiled, never run.
import type { TypeOrmModuleAsyncOptions, TypeOrmModuleOptions } from '@nestjs/typeorm';
import type { DataSource, EntityManager, QueryRunner, Repository } from 'typeorm';
import type { PolytypeDataSourceOptions } from 'typeorm-polytype';

export { writeFile } from 'node:fs/promises';

/** The class that members, or class decorators, belong to when an example shows them alone. */
export declare class Enclosing {
  commentable: unknown;
  color: string;
  doors: number;
  userId: number;
  phase: Phase;
}

/** The object that options belong to when an example shows them alone. */
export type EnclosingOptions = Partial<TypeOrmModuleAsyncOptions & TypeOrmModuleOptions & PolytypeDataSourceOptions>;

declare class Row {
  id: number;
}
export declare class User extends Row {
  name: string;
  settings: Setting[];
}
export declare class Setting extends Row {
  name: string;
  value: string;
}
export declare class Album extends Row {
  name: string;
}
export declare class Tag extends Row {
  name: string;
  category: string;
}
export declare class Tagging extends Row {
  context: string;
  position: number;
  tag: Tag;
  taggable: Post | Photo;
}
export declare class Reaction extends Row {
  hidden: boolean;
}
export declare class Image extends Row {
  file: string;
  imageable: Post;
}
export declare class Post extends Row {
  title: string;
  createdAt: Date;
  author: User;
  comments: Comment[];
  likes: Reaction[];
  tags: Tag[];
  cover: Image | null;
}
export declare class Photo extends Row {
  url: string;
  album: Album;
  likes: Reaction[];
  commentCount: number;
  commentedAt: Date | null;
}
export declare class Video extends Row {
  tags: Tag[];
}
export declare class Attachment extends Row {
  name: string;
  position: number;
  record: object;
}
export declare class Article extends Row {
  title: string;
}
export declare class Comment extends Row {
  body: string;
  spam: boolean;
  author: User;
  commentable: Post | Photo | null;
  post?: Post | null;
}
export declare class Vehicle extends Row {
  kind: string;
  name: string;
  color: string;
}
export declare class Garage extends Row {
  address: string;
}
export declare class Ticket extends Row {
  userId: number;
  eventId: number;
  vehicle: Vehicle;
}
export declare class Phase extends Row {
  eventId: number;
}
export declare class Person extends Row {
  name: string;
}
export declare class Friendship extends Row {
  from: User;
  sender: User;
  receiver: User;
  to: User;
}
export declare class Order extends Row {
  lines: Line[];
}
export declare class Line extends Row {
  order: Order;
  quantity: number;
}
export declare class OrderLine extends Row {
  sku: string;
}
export declare class Base extends Row {
  name: string;
}
export declare class Craft extends Row {
  base: Base;
}
export declare class Building extends Row {
  roomCount: number;
}
export declare class AdminPost extends Row {
  title: string;
}
export declare class UserEntity extends Row {
  name: string;
}
export declare class MerchantEntity extends Row {
  name: string;
}
export declare class AdvertEntity extends Row {
  owner: UserEntity | MerchantEntity;
}
export declare class ReviewEntity extends Row {
  owner: UserEntity | MerchantEntity;
}
export declare class Car extends Vehicle {
  doors: number;
  garage: Garage;
}
export declare class Truck extends Vehicle {
  payload: number;
}
export declare class Student extends Person {
  school: string;
}
export declare class Teacher extends Person {
  subject: string;
}

/** A plural stands for a repository in one example and for loaded entities in the next. */
type Plural<Entity extends object> = Repository<Entity> & Entity[];

export declare const comments: Plural<Comment>;
export declare const posts: Plural<Post>;
export declare const photos: Plural<Photo>;
export declare const videos: Plural<Video>;
export declare const tags: Plural<Tag>;
export declare const users: Plural<User>;
export declare const vehicles: Plural<Vehicle>;
export declare const cars: Plural<Car>;
export declare const tickets: Plural<Ticket>;
export declare const students: Plural<Student>;
export declare const teachers: Plural<Teacher>;
export declare const orders: Plural<Order>;
export declare const friendships: Plural<Friendship>;

export declare const comment: Comment, rows: Comment[], post: Post, feed: Post[], photo: Photo, video: Video;
export declare const tag: Tag,
  added: Tag,
  removed: Tag,
  car: Car,
  ann: Person,
  from: User,
  to: User,
  sender: User,
  receiver: User;
export declare const id: number, body: string, title: string, url: string, primaryUrl: string, replicaUrl: string;

export declare const dataSource: DataSource, manager: EntityManager, queryRunner: QueryRunner;
export declare const entities: (new () => object)[], acceptedGaps: string[];
export declare const input: { type: string; body: string; target: object };
export declare const request: { params: Record<string, string> };
export declare const response: { status(code: number): { json(body: unknown): void } };
