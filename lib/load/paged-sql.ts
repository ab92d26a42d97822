import { InvalidArgumentError } from '../errors';
import { breakTies } from '../query/branch-sql';
import { sortSql, sortTermsOf } from '../query/order-sql';
import type { Select } from '../query/select';

/**
 * Numbers each parent's rows and keeps a range of them. A row that joins repeat keeps one number. `repeats` names the
 * keys where the order comes from a junction, whose rows may give one member several places.
 */
export function pagedSql(
  query: Select,
  parent: readonly string[],
  skip: number,
  take: number | undefined,
  repeats?: Repeats,
): string {
  breakTies(query);
  const terms = sortTermsOf(query).map((term) => {
    const { expression } = term;
    const many = query.expressionMap.joinAttributes.find(
      (join) => join.isMany && expression.startsWith(`${join.alias.name}.`),
    );
    if (many) {
      throw new InvalidArgumentError(
        `scoped cannot take or skip rows in an order that comes from a collection (${expression}). ` +
          `Order by columns of the rows themselves, or of to-one relations.`,
      );
    }
    return sortSql(term);
  });
  query.addSelect(
    `DENSE_RANK() OVER (PARTITION BY ${parent.join(', ')} ORDER BY ${terms.join(', ')})`,
    repeats ? 'polytype_place' : 'polytype_rank',
  );
  query.orderBy().setOption('disable-global-order');
  query.setParameters({
    polytype_skip: skip,
    polytype_last: Math.min(skip + (take ?? Infinity), Number.MAX_SAFE_INTEGER),
  });
  const rank = query.escape('polytype_rank');
  const ranked = repeats ? rankedOnce(query, repeats) : query.getQuery();
  return (
    `SELECT * FROM (${ranked}) ${query.escape('ranked')} ` +
    `WHERE ${rank} > :polytype_skip AND ${rank} <= :polytype_last ORDER BY ${rank}`
  );
}

type Repeats = Readonly<Record<'keyNames' | 'idNames', readonly string[]>>;

/** Ranks each member by the first of its places. */
function rankedOnce(query: Select, { keyNames, idNames }: Repeats): string {
  const names = (...list: string[]) => list.map((name) => query.escape(name)).join(', ');
  const first = `MIN(${names('polytype_place')}) OVER (PARTITION BY ${names(...keyNames, ...idNames)})`;
  const rank = `DENSE_RANK() OVER (PARTITION BY ${names(...keyNames)} ORDER BY ${names('polytype_first')})`;
  const placed = `SELECT *, ${first} AS ${names('polytype_first')} FROM (${query.getQuery()}) ${names('placed')}`;
  return `SELECT *, ${rank} AS ${names('polytype_rank')} FROM (${placed}) ${names('firsts')}`;
}
