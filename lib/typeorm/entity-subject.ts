import { Subject } from 'typeorm/persistence/Subject';
import type { SubjectChangeMap } from 'typeorm/persistence/SubjectChangeMap';
import type { Row } from '../model/types';

/** TypeORM's record of one entity in a `save`. It merges the values to write one by one, which flat ones do not need. */
export class PolytypeSubject extends Subject {
  override createValueSetAndPopChangeMap(): Row {
    if (!this.changeMaps.every(isFlat)) return super.createValueSetAndPopChangeMap();
    const values: Row = {};
    for (const { column, value } of this.changeMaps) if (column) values[column.propertyName] = value;
    this.changeMaps = [];
    return values;
  }
}

function isFlat({ column, value }: SubjectChangeMap): boolean {
  if (!column || column.embeddedMetadata || column.generationStrategy || column.referencedColumn) return false;
  return typeof value !== 'object' || value === null || value instanceof Date;
}
