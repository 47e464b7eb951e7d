# Two of the three seats are sold
to: kiosk
confirmed: {
  id: 1,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
# One is too few for this booking
to: web
declined: [
  2,
  too few seats are left
]
...
# A cancellation frees its seats
to: kiosk
refunded: 1
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
# A booking that was declined cannot be cancelled
thrown: !RangeError there is no booking 2
...
