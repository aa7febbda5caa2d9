// What a kernel imports, from `Kernel` in ../kernel.ts.

/** Ends the kernel's call if its task has been cancelled. A long one asks often. */
export declare function checkpoint(): void;
