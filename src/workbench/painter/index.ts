import { Piscina } from 'piscina';
import type { Bitmap, Histogram } from '../../protocol/index.ts';
import { Semaphore } from '../../engine/workers/waiting.ts';
import type { HistogramJob } from './histogram.ts';
import type { PaintJob } from './paint.ts';
import type { RegionJob } from './region.ts';

/** A thread of its own for the screen, so that a busy engine never holds up panning. */
export class Painter {
  private readonly thread: Piscina;
  /** Jobs queue here, because Piscina would end the thread to abort one that has begun. */
  private readonly lock = new Semaphore(1);

  constructor(filename: string) {
    this.thread = new Piscina({ filename, minThreads: 1, maxThreads: 1 });
  }

  paint(job: PaintJob, signal?: AbortSignal): Promise<Bitmap> {
    return this.run('paint', job, signal);
  }

  histogram(job: HistogramJob, signal?: AbortSignal): Promise<Histogram> {
    return this.run('histogram', job, signal);
  }

  drawRegion(job: RegionJob): Promise<Uint8Array> {
    return this.run('drawRegion', job);
  }

  close(): Promise<void> {
    return this.thread.destroy();
  }

  private async run<Result>(name: string, job: unknown, signal?: AbortSignal): Promise<Result> {
    const release = await this.lock.acquire({ signal });
    return (this.thread.run(job, { name }) as Promise<Result>).finally(release);
  }
}
