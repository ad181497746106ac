from damage_cli import read_record

(channel,) = read_record("decks/frame-motion.csv")
print(channel.dt, channel.acceleration.max(), channel.spectrum([0.2, 1.0]))
