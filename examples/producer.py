"""Places one order: python producer.py HOST:PORT PREFIX ORDER INSTALLATION PRODUCT QUANTITY DUE"""

import sys

from cloudevents.core.bindings.kafka import to_binary_event
from cloudevents.core.v1.event import CloudEvent
from kafka import KafkaProducer

broker, prefix, order, installation, product, quantity, due = sys.argv[1:]
data = {
    "order": order,
    "installation": installation,
    "product": product,
    "quantity": float(quantity),
    "due": due,
}

# The SDK adds a new id and the time. To try again, send this same event: a repeat changes nothing.
message = to_binary_event(CloudEvent({"type": "order.placed", "source": "example"}, data))

producer = KafkaProducer(bootstrap_servers=broker)
delivery = producer.send(f"{prefix}.orders", message.value, headers=list(message.headers.items()))
delivery.get(timeout=30)
producer.close()
