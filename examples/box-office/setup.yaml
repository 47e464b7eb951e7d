open: { name: Soirée, seats: 3, priceInCents: 1250 }
