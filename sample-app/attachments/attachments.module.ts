import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Attachment } from './attachment';
import { AttachmentsController } from './attachments.controller';

/** Imports nothing from outside its folder. It serves whichever entities declare themselves its targets. */
@Module({ imports: [TypeOrmModule.forFeature([Attachment])], controllers: [AttachmentsController] })
export class AttachmentsModule {}
