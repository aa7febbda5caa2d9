// Small meshes of every awkward kind.
import { smoothNormals } from "./NORMALS";
