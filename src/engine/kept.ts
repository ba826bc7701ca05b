/** Keeps the results that were asked for last. A failure is not kept, so it can be tried again. */
export class Kept<Key, Value> {
  private readonly results = new Map<Key, Promise<Value>>();

  constructor(private readonly limit: number) {}

  peek(key: Key): Promise<Value> | undefined {
    return this.results.get(key);
  }

  get(key: Key, make: () => Promise<Value>): Promise<Value> {
    const result = this.results.get(key) ?? this.watch(key, make());
    // A Map keeps the order of insertion, so its first key is the stalest.
    this.results.delete(key);
    this.results.set(key, result);
    const [stalest] = this.results.keys();
    if (this.results.size > this.limit) this.results.delete(stalest);
    return result;
  }

  clear(): void {
    this.results.clear();
  }

  private watch(key: Key, result: Promise<Value>): Promise<Value> {
    result.catch(() => {
      if (this.results.get(key) === result) this.results.delete(key);
    });
    return result;
  }
}
