import damage_cli as dmg

beam, column = dmg.SteelSection(1, 20.0, 1820.0, 0.0057), dmg.SteelSection(1, 46.5, 1900.0, 0.013)
story = dmg.FrameStory(height=156, beams=(1, 1), columns=(1, 1, 1), braces=(dmg.Brace(1, 5.0),))
frame = dmg.SteelFrame(29000, (beam,), (column,), (dmg.Bay(300),) * 2, (story,) * 6, copies=2)
job = dmg.DamageJob(
    title="SIX STORIES",
    structure=dmg.DetailedModel((frame,), floor_weights=(600,) * 6),
    construction=dmg.Construction(frame=dmg.System.STEEL_FRAME, quality=dmg.Quality.GOOD),
    earthquake=dmg.Earthquake(magnitude=7, spectrum=dmg.CodeSpectrum(1.0, 0.6, 8)),
)
print(dmg.deck_text(job))
