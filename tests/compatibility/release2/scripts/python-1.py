from damage_cli import run

results = run("decks/long-beach-steel.dck")
quake = results[0].earthquake
print(quake.total_damage, quake.bounds, quake.worst_story, quake.chance_of_exceeding(5))
print(results.printout(summary_page=False))
