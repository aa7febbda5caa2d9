/** What lights a scene. Colours are linear, and 1 lights a white surface that faces it to white. */
import type { Vec3 } from "../../bundle/vector.ts";

/** The most lights that a scene may have. */
export const MAX_LIGHTS = 8;
/** The widest `angle` of a spot light. One shadow map must hold its cone. */
export const MAX_SPOT_ANGLE = 80;

/** Parallel light, as the sun's. */
export interface DirectionalLight {
  type: "directional";
  /** The way that it travels. */
  direction: Vec3;
  color: Vec3;
  shadows: boolean;
}

/** A cone of light. It has its `color` at its target, and falls off with the squared distance. */
export interface SpotLight {
  type: "spot";
  position: Vec3;
  target: Vec3;
  /** From the axis to the edge, in degrees. */
  angle: number;
  /** The share of that angle over which it fades. */
  softness: number;
  color: Vec3;
  shadows: boolean;
}

/** One light. */
export type Light = DirectionalLight | SpotLight;

/** All directions by longitude and latitude, top row up and the middle along -z. */
export interface Panorama {
  width: number;
  height: number;
  /** `rgb9e5ufloat` texels. */
  bytes: Uint8Array<ArrayBuffer>;
  /** What they are multiplied by. It is above 1 where a sun would pass their range. */
  scale: number;
  /** 32 hexadecimal digits, which differ for different pictures. */
  id: string;
}

/** The light from far away, in every direction. */
export interface Environment {
  /** Without one, it is a plain sky over dark ground. */
  panorama?: Panorama;
  intensity: number;
  /** About Y, in degrees. */
  rotation: number;
  /** Whether the panorama shows behind the models. */
  background: boolean;
}

/** A scene's lights and surroundings. */
export interface Rig {
  lights: Light[];
  environment: Environment;
}

/** The rig of a scene that names none. */
export const DEFAULT_RIG: Rig = {
  lights: [
    // High on the left of a camera that looks along -z: raking light shows relief best.
    {
      type: "directional",
      direction: [0.64, -0.6, -0.48],
      color: [1.08, 0.98, 0.85],
      shadows: false,
    },
    // Roughly opposite, so that the dark side has relief of its own.
    { type: "directional", direction: [-0.8, 0, 0.6], color: [0.17, 0.21, 0.29], shadows: false },
  ],
  environment: { intensity: 1, rotation: 0, background: true },
};

/** Whether a panorama shows behind the models. */
export function hasBackdrop({ environment }: Rig): boolean {
  return environment.background && environment.panorama !== undefined;
}

/** Whether no light has an edge: a shadow's or a cone's. */
export function isSoft({ lights }: Rig): boolean {
  return lights.every(({ type, shadows }) => type === "directional" && !shadows);
}
