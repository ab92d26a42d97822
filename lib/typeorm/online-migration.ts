import { setTimeout } from 'node:timers/promises';
import { MigrationExecutor, type MigrationInterface, type QueryRunner } from 'typeorm';
import { dialectFor } from '../dialect/dialects';
import type { OnlineDdl, OnlineSession } from '../dialect/online';
import type { OnlineStep } from '../dialect/online-step';
import { PolytypeError, UnsupportedOperationError } from '../errors';
import { Progress } from '../migrate/online/progress';
import { StepRunner } from '../migrate/online/run-steps';
import { isPooled, lockApart } from './schema-lock';

const TURN_MS = 250;
/** TypeORM records a migration just after it has returned, and so just after its lock was released. */
const RECORDING_MS = 1000;

/** The list of pending migrations that TypeORM has read is out of date. */
export class OvertakenError extends PolytypeError {}

/**
 * The base of the migrations that `typeorm-polytype migration:generate --online` writes. It runs their steps outside any
 * transaction, and keeps no reader or writer waiting for long. One that was stopped at any point can be run again.
 */
export abstract class OnlineMigration implements MigrationInterface {
  /** As TypeORM records it. */
  abstract readonly name: string;
  /** What `up` runs. */
  abstract readonly upSteps: readonly OnlineStep[];
  /** What `down` runs. */
  abstract readonly downSteps: readonly OnlineStep[];
  /** Tells TypeORM to open none. */
  readonly transaction: boolean = false;

  /** Runs `upSteps`, once no other process runs an online migration. */
  async up(queryRunner: QueryRunner): Promise<void> {
    const online = onlineDdlFor(this.name, queryRunner, `Set migrationsTransactionMode: 'each' in the data source.`);
    await inItsTurn(this.name, queryRunner, online, async (steps, waited) => {
      if (waited) await setTimeout(RECORDING_MS);
      const executed = await new MigrationExecutor(queryRunner.connection, queryRunner).getExecutedMigrations();
      if (executed.some(({ name }) => name === this.name)) {
        throw new OvertakenError(`Another process has run ${this.name} meanwhile. Look again for pending migrations.`);
      }
      await steps.runAll(this.upSteps);
    });
  }

  /** Runs `downSteps`, likewise. */
  async down(queryRunner: QueryRunner): Promise<void> {
    const online = onlineDdlFor(this.name, queryRunner, 'Revert it with --transaction none.');
    await inItsTurn(this.name, queryRunner, online, (steps) => steps.runAll(this.downSteps));
  }
}

export function needsNoTransaction(name: string, remedy: string): PolytypeError {
  return new UnsupportedOperationError(
    `${name} is an online migration, which commits step by step and cannot run inside a transaction. ${remedy}`,
  );
}

function onlineDdlFor(name: string, runner: QueryRunner, remedy: string): OnlineDdl {
  const { ddl, title } = dialectFor(runner.connection.options);
  if (!ddl.online) throw new UnsupportedOperationError(`${name} is an online migration, which ${title} cannot run.`);
  if (runner.isTransactionActive) throw needsNoTransaction(name, remedy);
  return ddl.online;
}

/** Behind a pooler the next statement may reach another session, so this one is given no lock and no setting. */
async function inItsTurn(
  name: string,
  runner: QueryRunner,
  online: OnlineDdl,
  work: (steps: StepRunner, waited: boolean) => Promise<void>,
): Promise<void> {
  const session = online.session(await runner.connect());
  const progress = new Progress(process.stderr);
  const undo: (() => Promise<unknown>)[] = [];
  let waited = false;
  const onWait = (): void => {
    if (!waited) progress.start(`${name} waits for the online migration of another process`);
    waited = true;
  };
  try {
    if (await isPooled(runner, online.lockApart)) {
      await lockApart(runner, online.lockApart, (release) => undo.push(release), onWait);
    } else {
      undo.push(await session.liftLimits());
      await takeTurn(session, onWait);
      undo.push(() => session.unlock());
    }
    if (waited) progress.end();
    await work(new StepRunner(name, session, progress), waited);
  } finally {
    // They fail only on a lost connection, which has taken the lock and the settings with it.
    for (const each of undo.reverse()) await each().catch(() => undefined);
  }
}

/** It waits between statements: an index build waits for every statement that is running, and would never end. */
async function takeTurn(session: OnlineSession, onWait: () => void): Promise<void> {
  while (!(await session.tryLock())) {
    onWait();
    await setTimeout(TURN_MS);
  }
}
