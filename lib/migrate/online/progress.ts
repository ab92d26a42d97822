/** What we use of `process.stderr`. */
export interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** How often the state of a step is written. */
const [TERMINAL_MS, LOG_MS] = [200, 10_000];

/** A line for each step. A terminal is shown its state in place, and a log gets that in a plain line now and then. */
export class Progress {
  private label = '';
  private started = 0;
  private told = 0;

  constructor(private readonly output: Output) {}

  start(label: string): void {
    [this.label, this.started, this.told] = [label.replace(/\p{Cc}/gu, ' '), Date.now(), 0];
    this.write(this.label, !this.output.isTTY);
  }

  tell(state: string): void {
    const { isTTY } = this.output;
    if (Date.now() - this.told < (isTTY ? TERMINAL_MS : LOG_MS)) return;
    this.told = Date.now();
    // A line that wraps could not be erased, and the state matters more than the end of the name.
    const room = isTTY ? Math.max((this.output.columns || 80) - state.length - 3, 0) : undefined;
    this.write(`${this.label.slice(0, room)}: ${state}`, !isTTY);
  }

  /** `total` is an estimate, and 0 if there is none. */
  tellRows(done: number, total: number): void {
    const rows = done.toLocaleString('en');
    if (done >= total) return this.tell(`${rows} rows`);
    const left = ((Date.now() - this.started) / done) * (total - done);
    this.tell(`${rows} of about ${Math.round(total).toLocaleString('en')} rows, ${duration(left)} left`);
  }

  end(outcome = `done in ${duration(Date.now() - this.started)}`): void {
    this.write(`${this.label}: ${outcome}`, true);
  }

  private write(text: string, whole: boolean): void {
    const { isTTY, columns } = this.output;
    const line = whole ? `${text}\n` : text.slice(0, (columns || 80) - 1);
    this.output.write(isTTY ? `\r\x1b[K${line}` : line);
  }
}

function duration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  if (seconds < 100) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
