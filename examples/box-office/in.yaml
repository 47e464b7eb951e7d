# Two of the three seats are sold
book: { id: 1, show: Soirée, customer: kiosk, seats: 2 }
---
# One is too few for this booking
book: { id: 2, show: Soirée, customer: web, seats: 2 }
---
# A cancellation frees its seats
cancel: 1
---
# A booking that was declined cannot be cancelled
cancel: 2
