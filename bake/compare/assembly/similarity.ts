// The terms of structural similarity, over every place where a window fits a picture.
//
// Moments are doubles, two places at a time. MS-SSIM* must tell a flat window from a nearly flat
// one, and in single precision the rounding of a mean square is more than that difference.

const C1 = 2.55 * 2.55, C2 = 7.65 * 7.65;
/** A variance is rounding if it is under this, or under that share of the mean square. */
const FLAT = 1e-9, FLAT_SHARE = 1e-14;
/** Each place has the means of x, y, x², y² and xy. */
const MOMENTS = 5;

/** Sums over places. `luminance` and `contrast` are MS-SSIM*'s, and `whole` is SSIM's. */
class Sums {
  whole: f64 = 0;
  luminance: f64 = 0;
  contrast: f64 = 0;
  /** For SSIM, contrast and structure in one. */
  structure: f64 = 0;
}

/**
 * The four `Sums`, for the window whose weights are `across` times `down`. Unless `isStar`, each
 * place's SSIM goes in `map` too.
 */
export function similarity(
  a: StaticArray<f32>,
  b: StaticArray<f32>,
  width: i32,
  across: StaticArray<f64>,
  down: StaticArray<f64>,
  isStar: bool,
  map: StaticArray<f32>,
): StaticArray<f64> {
  const rows = a.length / width - down.length + 1, columns = width - across.length + 1;
  const stride = width + 2, blurred = new StaticArray<f64>(MOMENTS * stride);
  const means = new StaticArray<f64>(MOMENTS * stride), sums = new Sums();
  for (let row = 0; row < rows; row++) {
    blurDown(a, b, row * width, width, down, blurred);
    for (let k = 0; k < MOMENTS; k++) blurAcross(blurred, k * stride, columns, across, means);
    for (let i = 0; i < columns; i++) {
      const x = means[i], y = means[stride + i];
      const xx = means[2 * stride + i] - x * x, yy = means[3 * stride + i] - y * y;
      const xy = means[4 * stride + i] - x * y;
      if (isStar) addStar(sums, x, y, xx, yy, xy);
      else map[row * columns + i] = f32(addPlain(sums, x, y, xx + yy, xy));
    }
  }
  return [sums.whole, sums.luminance, sums.contrast, sums.structure];
}

function addPlain(sums: Sums, x: f64, y: f64, variances: f64, covariance: f64): f64 {
  const structure = (2 * covariance + C2) / (variances + C2);
  const whole = (2 * x * y + C1) / (x * x + y * y + C1) * structure;
  sums.structure += structure;
  sums.whole += whole;
  return whole;
}

/** With no constants, two black or two flat windows are alike, and one flat one is like no other. */
function addStar(sums: Sums, x: f64, y: f64, xx: f64, yy: f64, xy: f64): void {
  sums.luminance += x == y ? 1 : 2 * x * y / (x * x + y * y);
  const isXFlat = xx < FLAT + FLAT_SHARE * x * x, isYFlat = yy < FLAT + FLAT_SHARE * y * y;
  if (isXFlat != isYFlat) return;
  const deviations = sqrt(xx * yy);
  sums.contrast += isXFlat ? 1 : 2 * deviations / (xx + yy);
  sums.structure += isXFlat ? 1 : xy / deviations;
}

function blurDown(
  a: StaticArray<f32>,
  b: StaticArray<f32>,
  first: i32,
  width: i32,
  weights: StaticArray<f64>,
  out: StaticArray<f64>,
): void {
  const stride = out.length / MOMENTS;
  for (let i = 0; i < width; i += 2) {
    let x = f64x2.splat(0), y = x, xx = x, yy = x, xy = x;
    for (let k = 0; k < weights.length; k++) {
      const p = twoPixels(a, first + k * width + i), q = twoPixels(b, first + k * width + i);
      const weight = f64x2.splat(weights[k]), wp = f64x2.mul(weight, p), wq = f64x2.mul(weight, q);
      x = f64x2.add(x, wp);
      y = f64x2.add(y, wq);
      xx = f64x2.add(xx, f64x2.mul(wp, p));
      yy = f64x2.add(yy, f64x2.mul(wq, q));
      xy = f64x2.add(xy, f64x2.mul(wp, q));
    }
    v128.store(addressOf(out, i), x);
    v128.store(addressOf(out, stride + i), y);
    v128.store(addressOf(out, 2 * stride + i), xx);
    v128.store(addressOf(out, 3 * stride + i), yy);
    v128.store(addressOf(out, 4 * stride + i), xy);
  }
}

function blurAcross(
  values: StaticArray<f64>,
  first: i32,
  count: i32,
  weights: StaticArray<f64>,
  out: StaticArray<f64>,
): void {
  for (let i = first; i < first + count; i += 2) {
    let sum = f64x2.splat(0);
    for (let k = 0; k < weights.length; k++) {
      sum = f64x2.add(sum, f64x2.mul(f64x2.splat(weights[k]), v128.load(addressOf(values, i + k))));
    }
    v128.store(addressOf(out, i), sum);
  }
}

/** At the end of an odd row the second is not its own, and what comes of it is not read. */
function twoPixels(pixels: StaticArray<f32>, i: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(addressOf(pixels, i)));
}

function addressOf<T>(values: StaticArray<T>, i: i32): usize {
  return changetype<usize>(values) + usize(i) * sizeof<T>();
}
