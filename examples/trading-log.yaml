order:
  id: 7
  symbol: GBPUSD
  side: BUY
  price: 1.2731
  qty: 500
  active: true
  time: 2024-02-29T09:30:15.123456789
  account: acct-1
---
cancel: [GBPUSD, 7]
