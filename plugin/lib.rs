//! Links the entry points of `src/plugin` into a library that hosts load.
//!
//! It is a package of its own because on Windows a library and a program of one name would both
//! write `rampdrive.pdb`.

use rampdrive as _;
