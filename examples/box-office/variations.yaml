variation: message 1 dropped
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
outputOf: 3
...
thrown: !RangeError there is no booking 1
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 1 doubled
...
outputOf: 1
...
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
to: kiosk
declined: [
  1,
  the id is in use
]
...
variation: message 1 without book.id
...
outputOf: 1
...
# the field is missing
thrown: !WireError {
  code: MISSING_FIELD,
  path: book.id
}
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
outputOf: 3
...
thrown: !RangeError there is no booking 1
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 1 without book.show
...
outputOf: 1
...
# the field is missing
thrown: !WireError {
  code: MISSING_FIELD,
  path: book.show
}
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
outputOf: 3
...
thrown: !RangeError there is no booking 1
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 1 without book.customer
...
outputOf: 1
...
# the field is missing
thrown: !WireError {
  code: MISSING_FIELD,
  path: book.customer
}
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
outputOf: 3
...
thrown: !RangeError there is no booking 1
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 1 without book.seats
...
outputOf: 1
...
to: kiosk
confirmed: {
  id: 1,
  totalInCents: 1250
}
...
seatsLeft: [
  "Soir\xE9e",
  2
]
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  0
]
...
outputOf: 3
...
to: kiosk
refunded: 1
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 1 with book.seats set to 0
...
outputOf: 1
...
# Too small: expected number to be >0
thrown: !WireError {
  code: INVALID_VALUE,
  path: book.seats
}
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 2500
}
...
seatsLeft: [
  "Soir\xE9e",
  1
]
...
outputOf: 3
...
thrown: !RangeError there is no booking 1
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 2 dropped
...
variation: message 2 doubled
...
outputOf: 2
...
to: web
declined: [
  2,
  too few seats are left
]
...
to: web
declined: [
  2,
  too few seats are left
]
...
variation: message 2 without book.id
...
outputOf: 2
...
# the field is missing
thrown: !WireError {
  code: MISSING_FIELD,
  path: book.id
}
...
variation: message 2 without book.show
...
outputOf: 2
...
# the field is missing
thrown: !WireError {
  code: MISSING_FIELD,
  path: book.show
}
...
variation: message 2 without book.customer
...
outputOf: 2
...
# the field is missing
thrown: !WireError {
  code: MISSING_FIELD,
  path: book.customer
}
...
variation: message 2 without book.seats
...
outputOf: 2
...
to: web
confirmed: {
  id: 2,
  totalInCents: 1250
}
...
seatsLeft: [
  "Soir\xE9e",
  0
]
...
outputOf: 3
...
to: kiosk
refunded: 1
...
seatsLeft: [
  "Soir\xE9e",
  2
]
...
outputOf: 4
...
to: web
refunded: 2
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
variation: message 2 with book.seats set to 0
...
outputOf: 2
...
# Too small: expected number to be >0
thrown: !WireError {
  code: INVALID_VALUE,
  path: book.seats
}
...
variation: message 3 dropped
...
variation: message 3 doubled
...
outputOf: 3
...
to: kiosk
refunded: 1
...
seatsLeft: [
  "Soir\xE9e",
  3
]
...
thrown: !RangeError there is no booking 1
...
variation: message 4 dropped
...
variation: message 4 doubled
...
outputOf: 4
...
thrown: !RangeError there is no booking 2
...
thrown: !RangeError there is no booking 2
...
