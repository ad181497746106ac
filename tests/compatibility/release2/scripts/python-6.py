from damage_cli import run

response = run("decks/frame-pushover.dck")[0].response
print(response.initial.periods, response.analyses[-1].story_drifts.peak[0])  # the lowest story
