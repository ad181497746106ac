from dataclasses import replace

from damage_cli import read, run, write

(job,) = read("decks/long-beach-steel.dck")
nearer = [replace(job, earthquake=replace(job.earthquake, distance=miles)) for miles in (8, 6)]
print([result.earthquake.total_damage for result in run(nearer)])
write(nearer, "nearer.dck")
