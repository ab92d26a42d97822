import { targetDeclarations } from '../lib/model/associations/target-declarations';
import type { Class, TypeValue } from '../lib/model/types';
import { pathOf } from './property-path';
import type { PropertyOf } from './property-types';

/**
 * Makes the entity a target of an association, whose owner then need not import it. It counts in each data source that
 * lists both. On a class that is no entity, it counts for each entity that extends the class.
 *
 * ```ts
 * @Entity()
 * @TargetOf(() => Attachment, 'record', 'invoice')
 * class Invoice {
 *   @PrimaryGeneratedColumn() id!: number;
 *   @PolymorphicMany(() => Attachment, 'record') attachments!: Attachment[];
 * }
 * ```
 *
 * @param owner The entity that has the association, or the base class or embedded class that declares it.
 * @param association The owner's `@Polymorphic` property: its name, or `(attachment) => attachment.record`.
 * @param value What the type column holds for this entity. Default: the class name.
 */
export function TargetOf<Owner extends object>(
  owner: () => Class<Owner>,
  association: NoInfer<PropertyOf<Owner>>,
  value?: TypeValue,
): (target: Class) => void {
  const path = pathOf(association);
  // No tripwire: without its owner this means nothing, and a plain DataSource trips over the owner.
  return (declaredOn) => targetDeclarations.add({ declaredOn, owner, association: path, value });
}
