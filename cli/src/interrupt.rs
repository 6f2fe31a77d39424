//! Ctrl-C: the first asks the run to stop with its best result, and the second ends the process.

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::print;

/// A flag that is raised by Ctrl-C.
pub fn listen() -> Arc<AtomicBool> {
    let raised = Arc::new(AtomicBool::new(false));
    if let Err(cause) = register(raised.clone()) {
        print::warning(&format!("Ctrl-C will not keep the best result so far: {cause}"));
    }
    raised
}

/// The polite request to end that schedulers send counts too.
#[cfg(not(windows))]
fn register(raised: Arc<AtomicBool>) -> Result<(), impl Display> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::flag;
    // Handlers run in this order, so the first Ctrl-C finds the flag still down.
    flag::register_conditional_default(SIGINT, raised.clone())?;
    flag::register(SIGINT, raised.clone())?;
    flag::register(SIGTERM, raised).map(drop)
}

/// Through the console itself, since the C libraries' imitations of signals differ. Ctrl-Break counts too.
#[cfg(windows)]
fn register(raised: Arc<AtomicBool>) -> Result<(), impl Display> {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    ctrlc::set_handler(move || {
        if raised.swap(true, std::sync::atomic::Ordering::Relaxed) {
            std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
        }
    })
}
