/** The weights of a live scene. No picture waits for them: it is strict until they are measured. */
import type { Weights } from "../../runtime/weights.ts";
import { findWeights, type Weighing, weighScene } from "../weights/weigh_scene.ts";
import { type Edition, isSameEdition } from "./cast.ts";
import type { BakeProgress } from "./host.ts";

/** What the weights tell their scene. */
export interface WeightEvents {
  onMeasured(): void;
  onError(error: unknown): void;
}

/** Follows one edition at a time. */
export class LiveWeights implements Disposable {
  progress?: BakeProgress;
  /** Whether the edition's weights are still to come. */
  isPending = false;
  #edition?: Edition;
  #weights?: Weights;
  #isMeasuring = false;
  #weighing = new AbortController();

  constructor(private readonly options: Weighing, private readonly onProgress: () => void) {}

  /** What is known of an edition's weights. It is another map once more is known. */
  async of(edition: Edition): Promise<Weights | undefined> {
    if (isSameEdition(edition, this.#edition)) return this.#weights;
    this[Symbol.dispose]();
    const { weights, missing } = await findWeights(edition.scene, this.options.cache);
    [this.#edition, this.#weights, this.isPending] = [edition, weights, missing.length > 0];
    return weights;
  }

  /** Starts on what the last edition lacks, unless a better bake is about to replace it. */
  measure({ onMeasured, onError }: WeightEvents): void {
    const { scene, versions } = this.#edition!;
    if (!this.isPending || this.#isMeasuring || versions.some(({ isDraft }) => isDraft)) return;
    const { signal } = this.#weighing = new AbortController();
    this.#isMeasuring = true;
    const onProgress = (stage: string, fraction: number, model: string): void => {
      if (signal.aborted || stage === "done") return;
      this.progress = { model, isRefining: true, stage, fraction };
      this.onProgress();
    };
    const end = (tell: () => void): void => {
      if (signal.aborted) return;
      [this.progress, this.isPending] = [undefined, false];
      tell();
    };
    weighScene(scene, { ...this.options, onProgress, signal }).then(
      (weights) =>
        end(() => {
          this.#weights = weights;
          onMeasured();
        }),
      (error) => end(() => onError(error)),
    );
  }

  /** Cancels what is under way. */
  [Symbol.dispose](): void {
    this.#weighing.abort();
    [this.progress, this.#isMeasuring] = [undefined, false];
  }
}
