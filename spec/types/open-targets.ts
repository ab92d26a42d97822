// Compiled, never run. Each @ts-expect-error fails the check if its line compiles.
import { type DataSource, In, IsNull, Like, Not, type Repository } from 'typeorm';
import { byType, OfType, OnePer, Polymorphic, PolymorphicAs, PolymorphicMany, PolymorphicOne } from '../..';
import { PolymorphicThrough, preload, resolveTarget, SameParent, type Target, TargetOf } from '../..';

class Tag {
  id!: number;
  label!: string;
  @PolymorphicThrough(() => Tagging, 'tag', 'taggable') items!: object[];
  @PolymorphicThrough(() => Tagging, 'tag', 'taggable', { only: () => Invoice }) invoices!: Invoice[];
}

class Tagging {
  tag!: Tag;
  @Polymorphic() taggable!: object;
}

@OnePer(['record'], { property: 'main', value: true })
@SameParent(['record', 'parent.record'])
class Attachment {
  id!: number;
  main!: boolean;
  parent?: Attachment;
  meta!: { source: object };
  @Polymorphic({ onDelete: 'CASCADE', counter: 'anyColumn' }) record!: object;
  @PolymorphicAs(() => Invoice, 'record') invoice?: Invoice | null;
}

@TargetOf(() => Attachment, 'record', 'invoice')
@TargetOf(() => Attachment, 'meta.source', 7)
@TargetOf(() => Tagging, (tagging) => tagging.taggable)
class Invoice {
  id!: number;
  title!: string;
  likeCount!: number;
  @PolymorphicMany(() => Attachment, 'record') attachments!: Attachment[];
  @PolymorphicOne(() => Attachment, (attachment) => attachment.record) scan?: Attachment | null;
  @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags!: Tag[];
}

@TargetOf(() => Attachment, 'record')
// @ts-expect-error: no such property
@TargetOf(() => Attachment, 'recrod')
// @ts-expect-error: no type value
@TargetOf(() => Attachment, 'record', true)
export abstract class Attachable {}

export class Owner {
  @Polymorphic() lazy!: Promise<object | null>;
  @Polymorphic() shaped!: { id: number } | null;
  @Polymorphic((entities) => entities, { createForeignKeyConstraints: false }) subject!: object | null;
  @Polymorphic((entities) => entities.filter((each) => each !== Tag), { referencedProperty: 'uid' }) some!: object;
  @Polymorphic((entities) => Object.fromEntries(entities.map((each) => [each.name.toLowerCase(), each])))
  named!: object;
  @Polymorphic(() => ({ invoice: Invoice, tag: Tag }), { counter: { invoice: 'likeCount' } }) counted!: Invoice | Tag;
  @Polymorphic(() => new Map<number, Target>([[1, Invoice]]), { touch: { 1: 'likedAt' } }) numbered!: Invoice;
  // @ts-expect-error: no such column
  @Polymorphic(() => ({ invoice: Invoice }), { counter: { invoice: 'likeCuont' } }) miscounted!: Invoice;
  // @ts-expect-error: no such option
  @Polymorphic({ onDelte: 'CASCADE' }) misspelt!: object;
  // @ts-expect-error: a list needs its function
  @Polymorphic({ invoice: Invoice }) bare!: Invoice;
  // @ts-expect-error: holds no entity
  @Polymorphic() text!: string;
}

export async function queries(attachments: Repository<Attachment>, dataSource: DataSource, invoice: Invoice) {
  await attachments.save(attachments.create({ record: invoice }));
  await attachments.update({ record: invoice }, { record: invoice });
  await attachments.findBy([{ record: invoice }, { record: In([invoice]) }, { record: Not(IsNull()) }]);
  await attachments.findBy({ record: OfType(Invoice, { title: Like('A%') }) });
  // @ts-expect-error: no such column
  await attachments.findBy({ record: OfType(Invoice, { titel: 'A' }) });
  await attachments.find({ where: { record: { title: Like('A%') } }, order: { record: { title: 'ASC' } } });
  const found = await attachments.find({ relations: { record: byType([Invoice, { tags: true }]) } });
  const [first] = await preload(dataSource, found, { record: true });
  const Target = resolveTarget(dataSource, Attachment, 'record', 'invoice');
  return [first?.record instanceof Invoice && first.record.title, dataSource.manager.create(Target, { id: 1 })];
}
