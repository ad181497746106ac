from damage_cli import open_deck, run

deck = open_deck("decks/empirical.dck")
(quake,) = deck.find("EARTHQUAKE")
for magnitude in (6, 7):
    quake["magnitude"] = magnitude
    print(run(deck)[0].earthquake.total_damage)

deck.add("CAPACITY", drift_to_yield=0.006, comment="From a pushover")
deck.find("CONTROL")[0]["wind"] = 0
for card in deck.find("WIND") + deck.find("WIND RESPONSE"):
    deck.remove(card)
deck.write("changed.dck")
