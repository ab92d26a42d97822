import { findFaults, storedRows } from './audit';
import { declareEntities, type Entities } from './entities';
import { operations, ownerOperations, TAGS } from './operations';
import type { Workload } from './workload';

export function filmWorkload(richTriggers: boolean): Workload<Entities> {
  const entities = declareEntities(richTriggers);
  return {
    entities,
    async seed(manager) {
      for (let tags = 0; tags < TAGS; tags++) await manager.save(new entities.Tag());
    },
    operations,
    ownerOperations,
    findFaults,
    storedRows,
  };
}
