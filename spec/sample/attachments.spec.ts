import { type INestApplication, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { PolytypeDataSource, TargetOf } from 'typeorm-polytype';
import { AppModule } from '../../sample-app/api/app.module';
import { Attachment } from '../../sample-app/attachments/attachment';
import { AttachmentsModule } from '../../sample-app/attachments/attachments.module';
import { Actor, Film } from '../../sample-app/entities';
import { sampleOptions } from '../../sample-app/options';
import { seed } from '../../sample-app/seed';
import { on, useEmptyDatabase } from '../support/database';

on('postgres').describe('the attachments module', () => {
  let app: INestApplication;
  afterEach(() => app?.close());
  const database = useEmptyDatabase();

  async function start(root) {
    app = await NestFactory.create(root, { logger: ['error'], abortOnError: false });
    await app.listen(0, '127.0.0.1');
    return app.get(DataSource);
  }
  async function send(target: string, file?: unknown) {
    const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ file }) };
    const response = await fetch(`${await app.getUrl()}${target}/attachments`, file === undefined ? {} : post);
    return { status: response.status, json: await response.json() };
  }

  it('serves films and actors in the sample app', async () => {
    const dataSource = await start(
      AppModule.connectedTo({ ...sampleOptions(), ...database.connection, synchronize: true }),
    );
    await dataSource.transaction(seed);
    expect(await send('/film/1', 'script.pdf')).toEqual({ status: 201, json: { id: 1, file: 'script.pdf' } });
    await send('/actor/1', 'contract.pdf');
    expect((await send('/actor/1')).json).toEqual([{ id: 2, file: 'contract.pdf' }]);
    for (const target of ['/review/3', '/film/3', '/film/99', '/film/x', '/constructor/1']) {
      expect([(await send(target)).status, (await send(target, 'a.pdf')).status]).toEqual([404, 404]);
    }
    for (const file of ['', 1, 'a/b']) expect((await send('/film/1', file)).status).toBe(400);

    await dataSource.manager.delete(Actor, 1);
    const film = await dataSource.manager.findOne(Film, { where: { id: 1 }, relations: { attachments: true } });
    expect(film.attachments).toMatchObject([{ file: 'script.pdf' }]);
    expect(await dataSource.manager.count(Attachment)).toBe(1);
  });

  it('starts alone in another app, and serves a target that is added later', async () => {
    @Entity()
    @TargetOf(() => Attachment, 'record', 'invoice')
    class Invoice {
      @PrimaryGeneratedColumn() id: number;
    }
    const appWith = (...targets) => {
      const connection = TypeOrmModule.forRootAsync({
        useFactory: () => ({
          ...database.connection,
          entities: [Attachment, ...targets],
          synchronize: true,
          retryAttempts: 0,
        }),
        dataSourceFactory: (options) => new PolytypeDataSource(options).initialize(),
      });
      @Module({ imports: [connection, AttachmentsModule] })
      class Root {}
      return Root;
    };

    await start(appWith());
    expect((await send('/invoice/1', 'a.pdf')).status).toBe(404);
    await app.close();

    await (await start(appWith(Invoice))).manager.save(new Invoice());
    expect((await send('/invoice/1', 'a.pdf')).status).toBe(201);
    expect((await send('/film/1', 'a.pdf')).status).toBe(404);
  });
});
