import { DEFAULT_SETTINGS, type MethodInfo } from '../../protocol/index.ts';

/** In yardsticks. Beyond it, a tile takes more than a few seconds. */
const SLOW = 20;

export function isSlow({ kind, cost }: MethodInfo): boolean {
  return kind === 'published' && cost > SLOW;
}

/** How many times as long as the default preset a method takes, roughly. */
function relativeTime({ cost }: MethodInfo, all: readonly MethodInfo[]): number {
  const [usual] = all.filter(({ id }) => id === DEFAULT_SETTINGS.method);
  return Number((cost / usual.cost).toPrecision(2));
}

/** The presets, then the quick methods and the slow ones, each in the order of the alphabet. */
export function methodOptions(
  methods: readonly MethodInfo[],
): Record<'id' | 'title' | 'group' | 'detail', string>[] {
  const published = methods
    .filter(({ kind }) => kind === 'published')
    .sort((a, b) => a.title.localeCompare(b.title));
  const groups = {
    Presets: methods.filter(({ kind }) => kind === 'preset'),
    'Quicker methods': published.filter((method) => !isSlow(method)),
    'Slow methods': published.filter(isSlow),
  };
  return Object.entries(groups).flatMap(([group, members]) =>
    members.map((method) => {
      const detail = `${relativeTime(method, methods)}× time`;
      return { id: method.id, title: method.title, group, detail };
    }),
  );
}
