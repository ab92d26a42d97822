import { entryOf } from '../../model/collections';

type Parser = (text: string) => unknown;

export interface TypeParsers {
  getTypeParser(oid: number, format: string): Parser;
}

const parsersByConfigured = new WeakMap<Parser, Parser>();

/** The same parsers, with a short cut before pg's own for timestamps, whose regular expressions are a quarter of a load. */
export function withQuickDates(types: TypeParsers): TypeParsers {
  return {
    getTypeParser(oid, format) {
      const parse = types.getTypeParser(oid, format);
      return entryOf(parsersByConfigured, parse, () =>
        isStock(parse) ? (text) => usualDate(text) ?? parse(text) : parse,
      );
    },
  };
}

/** pg does not export it. A parser that the application has set, or that a minifier has renamed, is left alone. */
function isStock(parse: Parser): boolean {
  const source = Function.prototype.toString.call(parse);
  return parse.name === 'parseDate' && source.includes('DATE_TIME.exec(') && source.includes('timeZoneOffset(');
}

/** A year from 1000 to 9999, and an offset of whole hours or none. */
const USUAL = /^[1-9]\d{3}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d{1,6})?(?:[+-]\d\d)?$/;
const END_OF_SECONDS = 19;

function usualDate(text: string): Date | undefined {
  if (!USUAL.test(text)) return undefined;
  const signAt = text.length - 3;
  const sign = text[signAt] === '+' ? 1 : text[signAt] === '-' ? -1 : 0;
  const end = sign ? signAt : text.length;
  // As pg computes it, since the rounding decides which millisecond it is.
  const ms =
    end > END_OF_SECONDS ? 1000 * (digits(text, END_OF_SECONDS + 1, end) / 10 ** (end - END_OF_SECONDS - 1)) : 0;
  const year = digits(text, 0, 4);
  const month = digits(text, 5, 7) - 1;
  const day = digits(text, 8, 10);
  const hour = digits(text, 11, 13);
  const minute = digits(text, 14, 16);
  const second = digits(text, 17, 19);
  if (!sign) return new Date(year, month, day, hour, minute, second, ms);
  return new Date(Date.UTC(year, month, day, hour - sign * digits(text, signAt + 1, text.length), minute, second, ms));
}

function digits(text: string, from: number, to: number): number {
  let value = 0;
  for (let at = from; at < to; at++) value = value * 10 + text.charCodeAt(at) - 48;
  return value;
}
