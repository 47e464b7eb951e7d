# Settings of an order gateway
name: gateway
version: 1.0
account: 9007199254740993
country: "no"
defaults: &defaults
  retries: 3
  symbols: []
venues:
  - name: LMAX
    <<: *defaults
    symbols: [EURUSD, GBPUSD]
