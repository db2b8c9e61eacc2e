//! Lets the layer share an [`Instance`] with the plugin inside the framework's wrapper, which
//! makes it by `Default` and offers no way to reach it.

use crate::instance::Instance;
use std::cell::Cell;
use std::sync::Arc;

thread_local!(static OFFERED: Cell<Option<Arc<Instance>>> = const { Cell::new(None) });

/// The plugin that `wrap` makes gets `instance`.
pub fn offer<T>(instance: &Arc<Instance>, wrap: impl FnOnce() -> T) -> T {
    #[cfg(feature = "internals")]
    crate::internals::note(instance);
    OFFERED.set(Some(instance.clone()));
    wrap()
}

pub fn take() -> Arc<Instance> {
    OFFERED.take().unwrap_or_else(|| Instance::new(|_| {}))
}
