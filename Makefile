# Every target does its own set-up on Debian or Ubuntu.
SAYWAY := target/release/sayway
DEMO := target/demo
SENTENCE := Leave the room, turn left, and take the second door on the left.

.PHONY: demo test build model bench install packages

demo: model
	@mkdir -p $(DEMO)
	flite -voice rms -t "$(SENTENCE)" -o $(DEMO)/route.wav
	$(SAYWAY) demo --audio $(DEMO)/route.wav --yes --fast --picture $(DEMO)/ride.svg
	@echo "The picture of the ride is $(DEMO)/ride.svg"

test: model
	cargo test --locked

bench: model
	cargo bench --locked

install: packages
	cargo install --locked --path .
	"$${CARGO_HOME:-$$HOME/.cargo}/bin/sayway" setup

model: build
	$(SAYWAY) setup

build: packages
	cargo build --locked --release

packages:
	@scripts/install-packages
