export function chromiumOnPath(): string | undefined;
export function findOrInstallChromium(): Promise<string>;
