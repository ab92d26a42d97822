import { type DynamicModule, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import type { DataSourceOptions } from 'typeorm';
import { PolytypeDataSource } from 'typeorm-polytype';
import { AttachmentsModule } from '../attachments/attachments.module';
import { Comment } from '../entities';
import { CommentsController } from './comments.controller';

@Module({ imports: [TypeOrmModule.forFeature([Comment]), AttachmentsModule], controllers: [CommentsController] })
export class AppModule {
  static connectedTo(options: DataSourceOptions): DynamicModule {
    const database = TypeOrmModule.forRootAsync({
      useFactory: () => ({ ...options, retryAttempts: 0 }),
      dataSourceFactory: (given) => new PolytypeDataSource({ ...given!, backReferences: false }).initialize(),
    });
    return { module: AppModule, imports: [database] };
  }
}
