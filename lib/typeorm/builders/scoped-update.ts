import type { EntityMetadata } from 'typeorm';
import { scopeCondition, scopeOf } from '../../persist/shared-scope';
import { crossing } from '../../persist/shared-values';
import { fromLevel } from '../../persist/subtypes/keys';
import type { SqlHost } from '../../query/select';
import { tableSql } from '../../query/subtypes/from-sql';
import { type Builder, criteriaOf, inSession, levelWritten } from '../subtypes/spanning-write';

type ScopedBuilder = Builder & { sqlHost(): SqlHost };

/** The conditions that take the place of the scope while a builder looks for rows outside it. */
const probes = new WeakMap<Builder, string>();

/** An update that assigns a target writes no row of another tenant, not even one that arrives after the check. */
export function limitedToScope(builder: ScopedBuilder, where: string): string {
  const scope = scopeOf(builder.expressionMap.valuesSet);
  if (scope.length === 0) return where;
  const condition = probes.get(builder) ?? scopeCondition(builder.sqlHost(), scope);
  return where === '' ? ` WHERE ${condition}` : ` WHERE (${where.replace(/^ WHERE /, '')}) AND ${condition}`;
}

/** Throws if the criteria match a row of another tenant than the target's. */
export async function refuseRowsOutOfScope(builder: ScopedBuilder, entity: EntityMetadata): Promise<void> {
  for (const shared of scopeOf(builder.expressionMap.valuesSet)) {
    probes.set(builder, `NOT (${scopeCondition(builder.sqlHost(), [shared])})`);
    try {
      const criteria = criteriaOf(builder, { entity });
      const { records } = await inSession(builder, (session) => {
        const level = levelWritten(builder);
        const from = level ? fromLevel(session, level) : `FROM ${tableSql(session.model, { entity })}`;
        return session.run(`${criteria.with}SELECT 1 ${from}${criteria.where} LIMIT 1`);
      });
      if (records.length > 0) throw crossing(shared, `another ${shared.column.propertyPath}`);
    } finally {
      probes.delete(builder);
    }
  }
}
