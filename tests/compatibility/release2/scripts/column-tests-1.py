from damage_cli import drive_member

(result,) = drive_member("decks/sarcf-column.dck", "decks/sarcf-column.csv", fit=True)
print(result.agreement.force_error, result.index[-1])
print(result.fit.cards)
