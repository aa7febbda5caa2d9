// How many vertices and triangles a patch has once its sides are stitched, or one of its skirts.
// Needs `levels`.
//
// A skirt is made as one side of a ring is. Its outline is the neighbour's side and the three
// corners, and its inner row is the patch's own side.

struct Shape {
  // Of each side, as drawn.
  segments: vec3u,
  outline: u32,
  vertices: u32,
  // Along each side of the inner row: 0 where that is a single vertex.
  innerSegments: u32,
  ringTriangles: u32,
  interiorTriangles: u32,
  // Factor 1 may be a fan from this corner. Otherwise NO_SIDE.
  hub: u32,
}

fn firstVertexOf(level: u32) -> u32 {
  return level * VERTICES_PER_ADDRESS + levels[level].firstVertex;
}

// Where each side starts in an outline.
fn sideStarts(segments: vec3u) -> vec3u {
  return vec3u(0u, segments.x, segments.x + segments.y);
}

// `values[side]`. An index that varies would take the vector out of its registers.
fn pick(values: vec3u, side: u32) -> u32 {
  return select(select(values.x, values.y, side == 1u), values.z, side == 2u);
}

fn total(counts: vec3u) -> u32 {
  return counts.x + counts.y + counts.z;
}

fn shapeOf(level: u32, sideCode: vec3u, skirt: u32) -> Shape {
  let factor = levels[level].factor;
  var shape: Shape;
  shape.segments = sideCode >> vec3u(SIDE_SEGMENTS_SHIFT);
  shape.outline = total(shape.segments);
  shape.innerSegments = max(factor, 2u) - 2u;
  shape.hub = NO_SIDE;
  if (skirt != NO_SIDE) {
    shape.vertices = shape.outline + factor - 1u;
    shape.ringTriangles = pick(shape.segments, skirt) + factor - 2u;
    shape.hub = select(NO_SIDE, skirt, factor == 1u);
    return shape;
  }

  shape.vertices = levels[level].vertexCount;
  shape.interiorTriangles = levels[level].triangleCount;
  if (factor == 0u) {
    return shape;
  }
  shape.vertices += shape.outline - 3u * factor;
  shape.ringTriangles = shape.outline + 3u * shape.innerSegments;
  let isDivided = shape.segments > vec3u(1u);
  if (factor == 1u && total(vec3u(isDivided)) <= 1u) {
    shape.hub = select(select(2u, 1u, isDivided.z), 0u, isDivided.y);
    shape.vertices -= 1u;
    shape.ringTriangles -= 2u;
  }
  return shape;
}
