from damage_cli import assert_printout

assert_printout("decks/tornado.dck", "decks/goldens/tornado.out")
