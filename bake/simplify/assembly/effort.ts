/** How the default recipe spends its time. Each figure is the best of those that were measured. */
export class Effort {
  /** Tries begin at this many times the target. */
  startTimes: i32 = 2;
  /** Small targets are cheap, so they get more tries and rounds: these many faces' worth. */
  triedFaces: i32 = 5000;
  refittedFaces: i32 = 6000;
  leastReferenceFaces: i32 = 3000;
  leastTries: i32 = 2;
  leastRounds: i32 = 1;
  stepsPerRound: i32 = 3;
  /** A gap in the refit is far above this share of the greatest. */
  farShare: f32 = 0.6;
  /** Neither that nor a stressed error is below this many times the RMS. */
  timesRms: f32 = 3;
  /** Each vertex is solved as if all round it moved too, which falls short. */
  overshoot: f32 = 1.5;
  /** As a share of the greatest gap. */
  longestStep: f32 = 1;

  /** If it `isThorough`, only the greatest distance counts, and is searched for more closely. */
  constructor(public isThorough: bool) {
    if (isThorough) {
      this.startTimes = 3;
      this.triedFaces = 0;
      this.leastReferenceFaces = 600;
      this.leastTries = 1;
      this.leastRounds = 3;
      this.stepsPerRound = 6;
      this.farShare = 0.5;
      this.timesRms = 2;
      this.overshoot = 1.2;
      this.longestStep = 0.3;
    }
  }
}
