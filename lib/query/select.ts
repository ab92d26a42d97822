import type { QueryRunner, SelectQueryBuilder } from 'typeorm';
import type { Model } from '../model/model';
import type { Column, Row } from '../model/types';

/** What our select builder adds to TypeORM's, for the layers below it. */
export interface Select extends SelectQueryBuilder<Row> {
  /** The name under which result rows hold a column of an alias. */
  rawName(alias: string, column: Column): string;
  /** Selects NULL under that name where the column has this value. */
  blank(rawName: string, value: string): void;
  /** Makes one entity of each raw row of this query. Loads no link and fires no listener. */
  hydrateRows(rows: readonly Row[], runner: QueryRunner, callerRunner: QueryRunner | undefined): Promise<Row[]>;
  sqlHost(): SqlHost;
}

/** The query that a condition is written for. */
export interface SqlHost {
  readonly model: Model;
  readonly withDeleted: boolean;
  /** The condition is part of the criteria of an update or a delete. */
  readonly writes: boolean;
  /** How many queries enclose it. Keeps the aliases of nested subqueries apart. */
  readonly depth: number;
  /** Adds a parameter, and gives its placeholder. */
  bind(value: unknown): string;
  setParameters(parameters: Row): void;
  /** A subquery whose parameters reach the host. */
  subQuery(): Select;
}

export function createSelect({ dataSource }: Model): Select {
  return dataSource.createQueryBuilder() as unknown as Select;
}
