/** What a live scene needs of the place where it is shown: a window, a picture or web pages. */
import type { Scene } from "../../runtime/scene/scene.ts";
import type { Shaders } from "../../runtime/shaders.ts";

/** A bake under way. */
export interface BakeProgress {
  /** The source's path, or the generator's name. */
  model: string;
  /** Whether a draft of it is showing already. */
  isRefining: boolean;
  stage: string;
  /** From 0 to 1. */
  fraction: number;
}

/** What a user should know besides the picture. */
export interface LiveStatus {
  /** A message for each file that is broken now. */
  errors: string[];
  bakes: BakeProgress[];
}

/** Its promises are awaited one after another, and a scene comes first. */
export interface Host {
  /** The last scene's other bundles are closed once this resolves. If it rejects, they stay. */
  useScene(scene: Scene): Promise<void>;
  /** Rejects with an `InputError` if they are known not to compile. */
  useShaders(shaders: Shaders): Promise<void>;
  /** Resolves once all that is on screen. */
  present(): Promise<void>;
  /** Called at any time, the first bake included. */
  showStatus(status: LiveStatus): void;
}

const nothing = (): Promise<void> => Promise.resolve();

/** For a host that has a part in only some of that. */
export const IDLE_HOST: Host = {
  useScene: nothing,
  useShaders: nothing,
  present: nothing,
  showStatus() {},
};

/** Several hosts as one. They take each change in their order, so one that may refuse goes first. */
export function allOf(hosts: Host[]): Host {
  const inOrder = async (step: (host: Host) => Promise<void>): Promise<void> => {
    for (const host of hosts) await step(host);
  };
  return {
    useScene: (scene) => inOrder((host) => host.useScene(scene)),
    useShaders: (shaders) => inOrder((host) => host.useShaders(shaders)),
    present: () => inOrder((host) => host.present()),
    showStatus: (status) => hosts.forEach((host) => host.showStatus(status)),
  };
}
