export { Polymorphic } from './decorators/polymorphic';
export { PolymorphicAs } from './decorators/polymorphic-as';
export { PolymorphicMany, type PolymorphicManyOptions } from './decorators/polymorphic-many';
export { PolymorphicOne, type PolymorphicOneOptions } from './decorators/polymorphic-one';
export { PolymorphicThrough } from './decorators/polymorphic-through';
export { RelatedBy, type RelatedByOptions } from './decorators/related-by';
export { TargetOf } from './decorators/target-of';
export * from './lib/errors';
export { type CountOptions, countRelated } from './lib/load/count-related';
export { preload, type PreloadOptions } from './lib/load/preload';
export { byType, scoped, type ScopeOptions } from './lib/load/request-markers';
export type { ByType, Loaded, PreloadTree, Scoped } from './lib/load/request-types';
export type {
  CascadeOptions,
  LoadOptions,
  PolymorphicOptions,
  PolymorphicThroughOptions,
  Target,
} from './lib/model/associations/declarations';
export { resolveTarget } from './lib/entity/resolve-target';
export { OfType, type OfTypeCondition } from './lib/query/of-type';
export { PolytypeDataSource, type PolytypeDataSourceOptions } from './lib/typeorm/data-source';
export { SubtypeOf } from './decorators/subtype-of';
export { Supertype } from './decorators/supertype';
export type { SubtypeOptions, SupertypeOptions } from './lib/model/subtypes/declarations';
export { changeSubtype } from './lib/typeorm/subtypes/change-subtype';
export { OnePer } from './decorators/rules/one-per';
export { type ColumnsOf, ParentCheck } from './decorators/rules/parent-check';
export { Requires } from './decorators/rules/requires';
export { SameParent } from './decorators/rules/same-parent';
export { UniqueAcross } from './decorators/rules/unique-across';
export { UniqueElements } from './decorators/rules/unique-elements';
export { UniqueUnordered } from './decorators/rules/unique-unordered';
export { VariantChecks } from './decorators/rules/variant-checks';
export type { OnePerOptions, RuleOptions, UniqueElementsOptions } from './lib/model/rules/declarations';
export { explainViolation, type Violation } from './lib/schema/explain-violation';
export { check } from './lib/check/check';
export type {
  AbsenceFinding,
  CheckOptions,
  CheckReport,
  CheckWarning,
  Finding,
  ObjectFinding,
  RowsFinding,
  UncheckedFinding,
  UnknownValue,
} from './lib/check/report';
export { diagram } from './lib/diagram/diagram';
export { recount, type RecountedColumn, type RecountOptions } from './lib/recount/recount';
export type { DecoratorNaming } from './decorators/property-types';
export type { DecoratorOf } from './decorators/record';
export { OnlineMigration } from './lib/typeorm/online-migration';
export type { OnlineStep } from './lib/dialect/online-step';
