//! A host with no hardware: `black_box` stands for the radio, the clock and the generator.
#![no_std]
#![no_main]

extern crate alloc;

use core::hint::black_box;

use panic_halt as _;

#[global_allocator]
static HEAP: emballoc::Allocator<16384> = emballoc::Allocator::new();

#[cortex_m_rt::entry]
fn main() -> ! {
    #[cfg(feature = "node")]
    host::run();
    loop {
        black_box(alloc::vec![0_u8; black_box(1)]);
        cortex_m::asm::nop();
    }
}

#[cfg(feature = "node")]
mod host {
    use core::{hint::black_box, time::Duration};

    use ss_core::NodeId;
    use ss_core::net::{Config, Key, Keys, Node};

    #[cfg(feature = "ss-mst")]
    type Chosen = ss_mst::SsMst<u32>;
    #[cfg(feature = "silent-mst")]
    type Chosen = ss_mst::silent::SilentMst<u32>;
    #[cfg(feature = "local-mst")]
    type Chosen = ss_mst::local::LocalMst<u32>;

    pub fn run() {
        let config = Config::new().max_datagram(250);
        let mut node = Node::new(Chosen::new(), NodeId(black_box(1)), config);
        node.set_keys(Keys::new(Key::new(black_box([0; 32]))), black_box([0; 32]));
        while black_box(true) {
            let now = Duration::from_millis(black_box(0));
            match black_box(None) {
                Some((neighbor, Some(weight))) => node.set_link(neighbor, weight, now),
                Some((neighbor, None)) => node.remove_link(neighbor),
                None => node.handle_datagram(black_box(&[]), now),
            }
            node.handle_timeout(now);
            black_box((
                node.poll_transmit(now),
                node.poll_event(),
                node.poll_timeout(),
                node.state(),
            ));
        }
    }
}
