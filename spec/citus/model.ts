import { Column, Entity, JoinColumn, ManyToOne, PrimaryColumn } from 'typeorm';
import { Polymorphic, PolymorphicMany, PolymorphicThrough, SubtypeOf, Supertype } from 'typeorm-polytype';

/** A new set of classes. `options` are those of both associations, and `notes` those of `Note.subject` alone. */
export function crm(options: object = {}, notes: object = {}, { withLeads = false } = {}) {
  @Entity()
  class Deal {
    @PrimaryColumn('int') tenantId: number;
    @PrimaryColumn('int') id: number;
    @Column('int', { default: 0 }) noteCount: number;
    @Column('timestamptz', { nullable: true }) notedAt: Date;
    @PolymorphicMany(() => Note, 'subject') notes: Note[];
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags: Tag[];
  }

  /** All tenants share it. */
  @Entity()
  class Manual {
    @PrimaryColumn('int') id: number;
    @PolymorphicMany(() => Note, 'subject') notes: Note[];
  }

  @Entity()
  class Lead {
    @PrimaryColumn('int') tenantId: number;
    @PrimaryColumn('int') id: number;
  }

  @Entity()
  @Supertype({ discriminator: 'kind', abstract: true })
  class Asset {
    @PrimaryColumn('int') tenantId: number;
    @PrimaryColumn('int') id: number;
    @Column('text', { default: '' }) name: string;
  }

  @Entity()
  @SubtypeOf(() => Asset, 'car')
  class Car extends Asset {
    @Column('int', { default: 4 }) doors: number;
  }

  @Entity()
  @SubtypeOf(() => Car, 'taxi')
  class Taxi extends Car {
    @Column('text', { default: '' }) licence: string;
  }

  @Entity()
  @SubtypeOf(() => Asset, 'house')
  class House extends Asset {
    @Column('int', { default: 1 }) floors: number;
  }

  const targets = () => ({ deal: Deal, manual: Manual, car: Car, ...(withLeads && { lead: Lead }) });

  @Entity()
  class Note {
    @PrimaryColumn('int') tenantId: number;
    @PrimaryColumn('int') id: number;
    @Column('text', { default: '' }) body: string;
    @Polymorphic(targets, {
      ...{ sharedKey: ['tenantId'], nullable: true, onDelete: 'CASCADE' },
      ...{ counter: { deal: 'noteCount' }, touch: { deal: 'notedAt' }, ...options, ...notes },
    })
    subject: any;
  }

  @Entity()
  class Tag {
    @PrimaryColumn('int') tenantId: number;
    @PrimaryColumn('int') id: number;
    @PolymorphicThrough(() => Tagging, 'tag', 'taggable') tagged: any[];
  }

  @Entity()
  class Tagging {
    @PrimaryColumn('int') tenantId: number;
    @PrimaryColumn('int', { generated: 'increment' }) id: number;
    @Column('int') tagId: number;
    @ManyToOne(() => Tag, { onDelete: 'CASCADE' })
    @JoinColumn([
      { name: 'tenantId', referencedColumnName: 'tenantId' },
      { name: 'tagId', referencedColumnName: 'id' },
    ])
    tag: Tag;
    @Polymorphic(() => ({ deal: Deal, manual: Manual }), { sharedKey: ['tenantId'], onDelete: 'CASCADE', ...options })
    taggable: any;
  }

  const classes = { Deal, Manual, Lead, Asset, Car, Taxi, House, Note, Tag, Tagging };
  return { ...classes, entities: Object.values(classes) };
}

export const TABLES = {
  reference: ['manual'],
  distributed: ['deal', 'lead', 'asset', 'car', 'taxi', 'house', 'note', 'tag', 'tagging'],
};
