import { LRUCache } from 'lru-cache';

/** An LRU cache of promises. A failure is not kept, so it can be tried again. */
export class AsyncCache<Key extends string | number, Value> {
  private readonly results: LRUCache<Key, Promise<Value>>;

  constructor(limit: number) {
    // With `max`, it would set aside room for every entry at once, and small planes are many.
    this.results = new LRUCache({ maxSize: Math.floor(limit), sizeCalculation: () => 1 });
  }

  peek(key: Key): Promise<Value> | undefined {
    return this.results.peek(key);
  }

  get(key: Key, make: () => Promise<Value>): Promise<Value> {
    const cached = this.results.get(key);
    if (cached) return cached;
    const result = make();
    this.results.set(key, result);
    result.catch(() => {
      if (this.results.peek(key) === result) this.results.delete(key);
    });
    return result;
  }

  clear(): void {
    this.results.clear();
  }
}
