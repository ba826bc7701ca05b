import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** What a process can learn of its allowance. */
export interface Machine {
  /** The cores that the process may run on. */
  readonly cores: number;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** An empty string if there is no such file. */
  readFile(path: string): string;
}

const THIS_MACHINE: Machine = {
  cores: availableParallelism(),
  environment: process.env,
  readFile(path) {
    try {
      return readFileSync(path, 'utf8');
    } catch {
      return '';
    }
  },
};

/** The cores of the machine, or the fewer that Slurm or a container allots. */
export function allottedThreads(machine: Machine = THIS_MACHINE): number {
  const { SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE } = machine.environment;
  const limits = [Number(SLURM_CPUS_PER_TASK ?? SLURM_CPUS_ON_NODE), ...cpuQuotas(machine)];
  return Math.ceil(Math.min(machine.cores, ...limits.filter((limit) => limit > 0)));
}

/** In cores, for this process's control group and those above it. No quota is NaN or negative. */
function cpuQuotas(machine: Machine): number[] {
  const read = (path: string): string => machine.readFile(posix.join('/sys/fs/cgroup', path));
  const groups = machine.readFile('/proc/self/cgroup');
  const version2 = withParents(/^0::(.*)$/m.exec(groups)?.[1]).map((group) =>
    read(`${group}/cpu.max`).split(' '),
  );
  const version1 = withParents(/^\d+:(?:\w+,)*cpu(?:,\w+)*:(.*)$/m.exec(groups)?.[1]).map((group) =>
    ['quota', 'period'].map((name) => read(`cpu/${group}/cpu.cfs_${name}_us`)),
  );
  return [...version2, ...version1].map(([quota, period]) => Number(quota) / Number(period));
}

function withParents(path: string | undefined): string[] {
  return path?.split('/').map((_, level, names) => names.slice(0, level + 1).join('/')) ?? [];
}
