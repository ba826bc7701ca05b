import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { vi } from 'vitest';
import { put, scratch } from '../engine/support.ts';
import { start } from './support.ts';

const PATH = [process.env.PATH, '/usr/sbin'].join(delimiter);
const isInstalled = (name) =>
  PATH.split(delimiter).some((folder) => existsSync(join(folder, name)));

/** For `it.skipIf`. In CI nothing is skipped. */
export const lacksSlurm = !process.env.CI && !['slurmctld', 'slurmd', 'sbatch'].every(isInstalled);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** A real one-node Slurm, until the test ends. It has no authentication, so it is on loopback. */
export async function startCluster() {
  const cwd = scratch();
  const [host] = hostname().split('.');
  const { username } = userInfo();
  const [controllerPort, nodePort] = await freePorts(2);
  const settings = {
    ClusterName: 'kindred',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    AuthType: 'auth/none',
    CredType: 'cred/none',
    SlurmUser: username,
    SlurmdUser: username,
    StateSaveLocation: cwd,
    SlurmdSpoolDir: cwd,
    SlurmctldPidFile: join(cwd, 'controller.pid'),
    SlurmdPidFile: join(cwd, 'node.pid'),
    ProctrackType: 'proctrack/linuxproc',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=3 RealMemory=4000`,
    PartitionName: 'imaging Nodes=ALL State=UP',
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  // Without SLURM_CONF, Slurm's commands would look for a controller on the network.
  const env = { PATH, SLURM_CONF: put(join(cwd, 'slurm.conf'), lines.join('')) };
  const ask = async (program, ...args) => (await start(program, args, { cwd, env }).ended).stdout;

  const daemons = ['slurmctld', 'slurmd'].map((name) => start(name, ['-D'], { cwd, env }));
  await vi.waitFor(
    async () => {
      if ((await ask('sinfo', '--noheader', '--format=%t')).trim() === 'idle') return;
      throw new Error(`Slurm did not start:\n${daemons.map(({ seen }) => seen.stderr).join('')}`);
    },
    { timeout: 60_000, interval: 300 },
  );
  return { env, ask };
}
