import { findFaults } from '../audit';
import type { Workload } from '../workload';
import { FAULTS, storedRows } from './audit';
import * as entities from './entities';
import { operations, TAGS, TENANTS } from './operations';

export const tenantWorkload: Workload<object> = {
  entities,
  async seed(manager) {
    for (let tenantId = 1; tenantId <= TENANTS; tenantId++) {
      for (let id = 1; id <= TAGS; id++) await manager.insert(entities.Tag, { tenantId, id });
    }
  },
  operations,
  findFaults: (query) => findFaults(query, FAULTS),
  storedRows,
};
