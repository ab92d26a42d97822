import { EntitySchema } from 'typeorm';
import { DeclarationError } from '../../errors';
import { distinct } from '../collections';
import { classChain } from '../registry';
import type { Site } from '../site';
import type { ArgsStorage, Class } from '../types';
import { targetProperty } from './added-columns';
import type { AssociationDeclaration, Target } from './declarations';
import { listTargets } from './target-list';
import { type AddedTarget, TargetSets } from './target-sets';

/** The foreign keys of arcs, for the entities of one data source. */
export class ArcColumns {
  private readonly sets: TargetSets;

  constructor(
    private readonly storage: ArgsStorage,
    classes: readonly Class[],
    private readonly schemas: readonly EntitySchema[],
  ) {
    this.sets = new TargetSets([
      ...storage.filterTables([...classes]).map(({ target, type }) => ({ target, tableType: type })),
      ...schemas.map(({ options }) => ({
        target: options.target ?? options.name,
        tableType: options.type ?? 'regular',
      })),
    ]);
  }

  /** Each property, and the class to add it to. Entities that inherit one arc may differ in their targets. */
  of(declaration: AssociationDeclaration): { target: Class; propertyName: string }[] {
    const { declaredOn } = declaration;
    try {
      const uses = usesOf(declaration, this.sets).map(({ entity, embedded, added }) => {
        const root = this.sets.rootOf(entity);
        const target = embedded ?? (classChain(root).includes(declaredOn) ? root : declaredOn);
        return { target, properties: this.properties(declaration, added) };
      });
      const common = (uses[0]?.properties ?? this.properties(declaration, [])).filter((name) =>
        uses.every(({ properties }) => properties.includes(name)),
      );
      return [{ target: declaredOn, properties: common }, ...uses].flatMap(({ target, properties }, at) =>
        properties
          .filter((name) => at === 0 || !common.includes(name))
          .map((propertyName) => ({ target, propertyName })),
      );
    } catch {
      // The class may belong to another data source. If it belongs to this one, resolving it reports the fault.
      return [];
    }
  }

  private properties(declaration: AssociationDeclaration, added: readonly AddedTarget[]): string[] {
    const { referencedProperty, sharedKey = [] } = declaration.options;
    return listTargets(declaration, '', this.sets.offered, added).flatMap(({ target, word }) =>
      (referencedProperty ? [referencedProperty] : this.primaryProperties(target))
        .filter((key) => !sharedKey.includes(key))
        .map((key) => targetProperty(declaration, word, key)),
    );
  }

  private primaryProperties(target: Target): string[] {
    const schema =
      target instanceof EntitySchema ? target : this.schemas.find((each) => each.options.target === target);
    if (schema)
      return Object.entries(schema.options.columns).flatMap(([name, column]) => (column?.primary ? [name] : []));
    const classes = classChain(target);
    const own = this.storage
      .filterColumns(classes)
      .flatMap((args) => (args.options.primary ? [args.propertyName] : []));
    const embedded = this.storage
      .filterEmbeddeds(classes)
      .flatMap((args) => this.primaryProperties(args.type() as Target).map((key) => `${args.propertyName}.${key}`));
    return [...own, ...embedded];
  }
}

/** An embedded class has the same columns wherever it stands, so an arc in it has the same targets everywhere. */
export function checkEmbeddedArc(
  { declaration, embedded, entity, path, label }: Site<AssociationDeclaration>,
  sets: TargetSets,
): void {
  if (!embedded || declaration.options.layout !== 'arc') return;
  const own = sets.addedAt(entity.target as Class, path).map(({ target }) => target);
  const alike = usesOf(declaration, sets).filter((use) => classChain(embedded.type).includes(use.embedded as Class));
  const [stray] = distinct(alike.flatMap(({ added }) => added.map(({ target }) => target))).filter(
    (each) => !own.includes(each),
  );
  if (!stray) return;
  const { name } = embedded.type as Class;
  throw new DeclarationError(
    `${label} is an arc in the embedded ${name}, which has the same columns wherever it is used, but ${stray.name} ` +
      `is its target only elsewhere. Name the embedded class on ${stray.name}, or remove layout: 'arc':\n` +
      `  @TargetOf(() => ${name}, '${declaration.property}')`,
  );
}

function usesOf(
  declaration: AssociationDeclaration,
  sets: TargetSets,
): { entity: Class; embedded?: Class; added: AddedTarget[] }[] {
  return sets.placesOf(declaration).map(([entity, { path, steps }]) => ({
    entity,
    embedded: steps.slice(1).at(-1)?.holder,
    added: sets.addedAt(entity, path),
  }));
}
