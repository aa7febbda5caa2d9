// How many vertices and triangles a level has once its sides are stitched. Needs `levels`.

const NO_HUB = 3u;

struct Shape {
  // Of each side, as drawn.
  segments: vec3u,
  outline: u32,
  vertices: u32,
  // Along each side of the first inner ring: 0 where that is a single vertex.
  innerSegments: u32,
  ringTriangles: u32,
  // Factor 1 with at most one side divided is a fan from this corner. Otherwise NO_HUB.
  hub: u32,
}

// Where each side starts in an outline.
fn sideStarts(segments: vec3u) -> vec3u {
  return vec3u(0u, segments.x, segments.x + segments.y);
}

fn total(counts: vec3u) -> u32 {
  return counts.x + counts.y + counts.z;
}

fn shapeOf(level: u32, sideCode: vec3u) -> Shape {
  let factor = levels[level].factor;
  var shape: Shape;
  shape.segments = sideCode >> vec3u(SIDE_SEGMENTS_SHIFT);
  shape.outline = total(shape.segments);
  shape.vertices = levels[level].vertexCount;
  shape.hub = NO_HUB;
  if (factor == 0u) {
    return shape;
  }

  shape.vertices += shape.outline - 3u * factor;
  shape.innerSegments = max(factor, 2u) - 2u;
  shape.ringTriangles = shape.outline + 3u * shape.innerSegments;
  let isDivided = shape.segments > vec3u(1u);
  if (factor == 1u && total(vec3u(isDivided)) <= 1u) {
    shape.hub = select(select(2u, 1u, isDivided.z), 0u, isDivided.y);
    shape.vertices -= 1u;
    shape.ringTriangles -= 2u;
  }
  return shape;
}
