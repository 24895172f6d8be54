"""Made-up messages to a help desk on eight topics, and strays that are about anything else."""

import numpy as np

# For each topic, things and complaints. Any thing goes with any complaint.
TOPICS = {
    "login": (
        "my password|the login page|my account password|the sign-in code|my username|the password reset link",
        "is rejected when I log in|has expired and I cannot sign in|locks me out of my account|is not accepted at "
        "login|stopped letting me sign in|gives a login error|needs a reset before I can log in",
    ),
    "billing": (
        "my invoice|the monthly bill|the last payment|my credit card charge|the subscription fee|the billing statement",
        "was charged twice|shows the wrong amount|needs a refund|is higher than the agreed price|includes a fee I "
        "never paid before|has the wrong tax on it|was billed after I cancelled",
    ),
    "delivery": (
        "my parcel|the package|my shipment|the delivery|the box I ordered|my shipped order",
        "has not arrived|was sent to the wrong address|is stuck with the courier|has no tracking number|was lost in "
        "the post|is a week late in shipping|was left at a neighbour's door by the driver",
    ),
    "network": (
        "the wifi|my router|the internet connection|our wireless network|the broadband|my modem",
        "keeps disconnecting|has a weak signal upstairs|is very slow online|drops the connection every hour|will not "
        "connect to the internet|goes offline at night|loses bandwidth in the evening",
    ),
    "printing": (
        "the printer|my laser printer|the office printer|our inkjet|the print queue|the new colour printer",
        "jams on every sheet of paper|prints blank pages|says the toner is empty|smears ink on the page|will not "
        "print my document|prints faded stripes|cannot print on both sides",
    ),
    "battery": (
        "my phone battery|the laptop battery|the charger|my tablet's battery|the charging cable|the power adapter",
        "will not charge|gets hot while charging|loses power in an hour|stops charging at half|runs flat "
        "overnight|charges very slowly|no longer holds a charge",
    ),
    "flights": (
        "my flight|the return flight|my plane ticket|our airline booking|my boarding pass|the connecting flight",
        "was cancelled at the airport|has the wrong departure time|needs another seat on the plane|does not include "
        "checked baggage|was delayed by the airline|shows the wrong gate|must be moved to a later flight",
    ),
    "heating": (
        "the boiler|our radiator|the central heating|the thermostat|my water heater|the furnace",
        "leaves the house cold|does not heat up|is stuck at a low temperature|gives no hot water|bangs when the heat "
        "comes on|overheats the rooms|needs a heating engineer",
    ),
}
OPENINGS = "|Hello, |Please help, |I think |Sorry, but |Once again |It seems |Since Monday |Unfortunately |Somehow "
ENDINGS = ".|!|, please advise.|, as of today.|, again.|. Thanks.|. Why?|. Can you fix it?"
STRAY_FORMS = (
    "{} and {}|who first compared {} to {}?|a poem about {} and {}|{} versus {}|is there a film with {} and {}?|"
    "I dreamt of {} near {}|{}, then {}|grandma prefers {} to {}|ten facts on {} or {}|{} remind me of {}"
)
STRAY_WORDS = """
    accordions acorns algebra alpacas amber anchors antlers apricots archery asteroids attics avalanches bagpipes
    ballet bamboo banjos barns basil beavers beehives biscuits blacksmiths bonsai boomerangs bridges buddhism cacti
    calligraphy camels candles canoes canyons caramel carnivals castles cathedrals caves cellos cheese chess chimneys
    cinnamon circuses clowns comets compost coral cowboys crayons cricket crocodiles crosswords crystals curling
    daffodils democracy deserts dinosaurs dolphins dominoes dragons drums dumplings dunes eagles earthquakes eclipses
    elections embroidery emperors enzymes fables falcons fencing ferns fireworks fjords flamingos folklore fossils
    fountains galaxies garlic geometry geysers ghosts giraffes glaciers gondolas gorillas graffiti grammar granite
    guitars haiku hammocks harps hedgehogs helmets hieroglyphs hockey honey horoscopes hurricanes igloos insects
    islands ivy jazz jellyfish judo juggling jungles kangaroos karaoke kites knights knitting koalas lagoons lanterns
    lasagne lavender lemons leopards libraries lighthouses limericks lizards lobsters lullabies magnets mammoths
    mangoes marathons marble mazes meadows mermaids meteors microbes monks monsoons mosaics moths mummies murals
    mushrooms mustard myths neutrons ninjas noodles novels nutmeg oases octopuses olives opera orchids origami
    ostriches otters owls oysters pagodas pancakes pandas parades parrots peacocks pearls penguins perfume pharaohs
    philosophy pianos pickles pirates poker poppies pottery pretzels prophets pumpkins puppets pyramids quilts rabbits
    rainbows ravens reggae riddles rivers rodeos rugby saddles saffron salmon samurai sandals saxophones scarecrows
    sculptures seaweed senators sharks shepherds skeletons skiing sloths snails sonnets spiders squirrels submarines
    sumo sunflowers surfing sushi swamps swans swords tango tapestries tattoos teapots telescopes tennis tigers tofu
    tornadoes trombones truffles tulips tundra turtles unicorns vampires vanilla velvet vikings vineyards violins
    volcanoes waffles walnuts walruses waterfalls weddings whales whisky windmills witches wizards wolves wrestling
    yoga yogurt zebras zeppelins zombies
"""


def tickets(count):
    """`count` texts, of which about one in ten is a stray, and the topic of each; None for a stray."""
    random = np.random.default_rng(0)

    def any_of(choices):
        return str(random.choice(choices.split("|")))

    def text_on(topic):
        if topic is None:
            return any_of(STRAY_FORMS).format(*random.choice(STRAY_WORDS.split(), 2, replace=False))
        all_things, all_complaints = TOPICS[topic]
        things = random.choice(all_things.split("|"), 3, replace=False)
        complaints = random.choice(all_complaints.split("|"), 3, replace=False)
        first, second, third = map(" ".join, zip(things, complaints, strict=True))
        return f"{any_of(OPENINGS)}{first}, {second} and {third}{any_of(ENDINGS)}"

    topics = [None if random.random() < 0.1 else str(random.choice(list(TOPICS))) for _ in range(count)]
    return [text[0].upper() + text[1:] for text in map(text_on, topics)], topics
