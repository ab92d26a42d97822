import { BadRequestException, Body, Controller, Get, NotFoundException, Param, Post } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { DataSource, Repository } from 'typeorm';
import { explainViolation, resolveTarget, UnknownTypeError } from 'typeorm-polytype';
import { Attachment } from './attachment';

const PAGE_SIZE = 50;
const MAX_INTEGER = 2 ** 31 - 1;
const FILE_NAME = /^\w[\w.-]{0,99}$/;

@Controller(':type/:id/attachments')
export class AttachmentsController {
  constructor(
    @InjectRepository(Attachment) private readonly attachments: Repository<Attachment>,
    private readonly dataSource: DataSource,
  ) {}

  @Get()
  async list(@Param('type') type: string, @Param('id') id: string) {
    const record = this.reference(type, id);
    if (!(await this.dataSource.manager.existsBy(record.constructor, { id: Number(id) }))) {
      throw new NotFoundException(`There is no ${type} ${id}.`);
    }
    const newest = await this.attachments.find({ where: { record }, order: { id: 'DESC' }, take: PAGE_SIZE });
    return newest.map(({ id, file }) => ({ id, file }));
  }

  @Post()
  async add(@Param('type') type: string, @Param('id') id: string, @Body('file') file: unknown) {
    const record = this.reference(type, id);
    if (typeof file !== 'string' || !FILE_NAME.test(file)) {
      throw new BadRequestException('Send { "file": "..." } with a file name of up to 100 characters.');
    }
    try {
      const saved = await this.attachments.save(this.attachments.create({ file, record }));
      return { id: saved.id, file: saved.file };
    } catch (error) {
      const violation = explainViolation(this.dataSource, error);
      throw violation?.kind === 'missing-target' ? new NotFoundException(violation.message) : error;
    }
  }

  /** An instance of the class that `type` names. All that this module asks of it is an integer `id`. */
  private reference(type: string, id: string): object {
    if (!/^[1-9]\d*$/.test(id) || Number(id) > MAX_INTEGER) throw new NotFoundException('There is no such id.');
    try {
      const Target = resolveTarget(this.dataSource, Attachment, 'record', type);
      return this.dataSource.manager.create(Target, { id: Number(id) });
    } catch (error) {
      throw error instanceof UnknownTypeError ? new NotFoundException('There is no such type.') : error;
    }
  }
}
