import type { NoiseModel } from '../core/noise/model.ts';
import type { Rect } from '../core/image/planes.ts';
import type { Recipe, Settings } from '../core/denoise/settings.ts';
import type { Layout, Metadata, Picture, Samples } from '../formats/index.ts';
import type { Repair } from './jobs/repair/api.ts';

export interface EngineOptions {
  /** By default, as many as this process has been allotted. */
  readonly threads?: number;
  /** By default, worker.js beside the running bundle. */
  readonly workerPath?: string;
  /** Its threads give way to others, so that a window stays fluid while every core is busy. */
  readonly isInBackground?: boolean;
  /** Asked before a model or an example is read. It gives the path to use, or refuses. */
  readonly admit?: (path: string) => Promise<string>;
}

/** Owns the worker threads. Whatever takes a signal rejects with the signal's reason. */
export interface Engine {
  readonly threads: number;
  /** Takes a path, or a picture that has no file. */
  open(source: string | Picture): Promise<Document>;
  createBatch(): Batch;
  /** Ends the threads. */
  close(): Promise<void>;
}

/** An open picture. */
export interface Document {
  readonly path: string;
  readonly layout: Layout;
  readonly metadata: Metadata;
  /** In shared memory, and not to be changed. Recent planes are kept. */
  readPlane(index: number): Promise<Samples>;
  /**
   * Measured once. One model for each step of the `c` axis and, within it, for each sample of a
   * pixel whose colour is `separate`.
   */
  measureNoise(): Promise<readonly NoiseModel[]>;
  /** Starts no work. Throws if the recipe does not suit the picture. */
  render(recipe: Recipe): Rendering;
  /** Like `render`. Rejects if the mask, the kernel or the format does not suit the picture. */
  repair(repair: Repair): Promise<Rendering>;
  close(): Promise<void>;
}

/** A document under one recipe. Its tiles are cleaned on demand, kept, and reused by saving. */
export interface Rendering {
  /** The grid of every plane, row after row, before orientation. */
  readonly tiles: readonly Rect[];
  /** The models in use: the recipe's, or those of its σ, or the measured ones. */
  noise(): Promise<readonly NoiseModel[]>;
  /** Recent planes are kept with their finished tiles. One that is held stays valid. */
  plane(index: number): Promise<CleanPlane>;
  /** `path` may be the document's own, given `overwrite`. */
  save(path: string, options?: SaveOptions): Promise<Saved>;
  /** Like `save`, into ordinary memory. */
  collect(options?: JobOptions): Promise<Saved & { readonly planes: Samples[] }>;
}

export interface CleanPlane {
  /** Laid out like the source, in shared memory. Finished tiles hold exactly what is saved. */
  readonly samples: Samples;
  isFinished(tile: number): boolean;
  /** How far a tile has come, from 0 to 1. */
  fractionOf(tile: number): number;
  /** The time that a thread spent on a finished tile of this plane, queueing aside. */
  secondsFor(tile: number): number;
  /**
   * Finishes these tiles in this order, ahead of any saving. A tile under way is cancelled only
   * when no request wants it any more.
   */
  clean(tiles: readonly number[], options?: CleanOptions): Promise<void>;
}

export interface CleanOptions {
  readonly signal?: AbortSignal;
  /** Called once for each tile asked for, those finished earlier included. */
  readonly onTile?: (tile: number) => void;
}

export interface Progress {
  /** 0 to 1. */
  readonly fraction: number;
  /** Absent until there is enough to go by. */
  readonly secondsLeft?: number;
}

export interface SaveOptions {
  readonly overwrite?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Saved {
  /** What the user should know, one sentence each. */
  readonly warnings: readonly string[];
}

/** A queue of files. It takes more at any time, and works on enough to keep every thread busy. */
export interface Batch {
  /** Never rejects: a failure is a report like any other. */
  add(job: BatchJob, options?: JobOptions): Promise<FileReport>;
  /** Over the files added since the batch was last idle. */
  progress(): Progress;
  /** Tiles under way are finished, and no more are begun. */
  pause(): void;
  resume(): void;
  /** Cancels every file added so far. */
  cancel(): void;
}

export interface BatchJob {
  readonly input: string;
  /** Its folder is made if need be. */
  readonly output: string;
  readonly recipe: Recipe;
  /** Done in place of cleaning by the recipe. */
  readonly repair?: Repair;
  /** What `findInputs` found wrong with the input. The job fails with it. */
  readonly problem?: string;
  /** What to do if the output exists. By default, fail. `skip` still replaces a damaged file. */
  readonly ifExists?: 'fail' | 'overwrite' | 'skip';
}

export interface JobOptions {
  /** Cancels this file alone. */
  readonly signal?: AbortSignal;
  /** First called, with 0, when the file's turn comes. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface FileReport {
  readonly input: string;
  readonly output: string;
  readonly status: 'done' | 'skipped' | 'failed' | 'cancelled';
  /** Why it failed. It begins with the name of the file at fault. */
  readonly error?: string;
  readonly warnings: readonly string[];
  readonly settings: Settings;
  readonly noise?: readonly NoiseModel[];
  readonly seconds: number;
}
