// Between pixels and a network's positions, each of which holds a cell of 2×2 pixels. The steps
// from one pixel to the next may be negative or swapped, which turns or mirrors the image.

/** Fills four channels of `count` positions in a row. */
export function foldRow(
  to: usize,
  positionBytes: usize,
  pixels: usize,
  across: isize,
  down: isize,
  count: i32,
): void {
  for (let i = 0; i < count; i++, to += positionBytes, pixels += 2 * across) {
    store<f32>(to, load<f32>(pixels));
    store<f32>(to, load<f32>(pixels + across), 4);
    store<f32>(to, load<f32>(pixels + down), 8);
    store<f32>(to, load<f32>(pixels + down + across), 12);
  }
}

/** Adds `share` of four channels to the pixels that `foldRow` would take them from. */
export function unfoldRow(
  from: usize,
  positionBytes: usize,
  pixels: usize,
  across: isize,
  down: isize,
  count: i32,
  share: f32,
): void {
  for (let i = 0; i < count; i++, from += positionBytes, pixels += 2 * across) {
    addTo(pixels, share * load<f32>(from));
    addTo(pixels + across, share * load<f32>(from, 4));
    addTo(pixels + down, share * load<f32>(from, 8));
    addTo(pixels + down + across, share * load<f32>(from, 12));
  }
}

// @inline
function addTo(pointer: usize, value: f32): void {
  store<f32>(pointer, load<f32>(pointer) + value);
}
