from damage_cli import SteelShape, regular_frame, run

column = SteelShape(area=0.0149, inertia=2.52e-4, yield_moment=660, squash_load=5290)
beam = SteelShape(area=0.0073, inertia=1.63e-4, yield_moment=280)
deck = regular_frame(
    units=("KN", "M"), bays=[6, 6], stories=[3.5, 3.5, 4], weights=400, columns=column, beams=beam
)
deck.add("ENSEMBLE")
deck.add("ENSEMBLE K", samples=2, peak_g=0.4)
print(run(deck).to_records())
