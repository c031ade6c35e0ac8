"""A Strawberry service with Federation and Relay. Run it as: python accounts.py PORT"""
import sys
from typing import Iterable, Optional

import strawberry
import uvicorn
from strawberry import relay
from strawberry.asgi import GraphQL


@strawberry.federation.type(keys=["id"])
class Customer:
    id: strawberry.ID
    name: str
    country: str

    @classmethod
    def resolve_reference(cls, id: strawberry.ID) -> Optional["Customer"]:
        return next((customer for customer in CUSTOMERS if customer.id == str(id)), None)


@strawberry.type
class User(relay.Node):
    number: relay.NodeID[int]
    mail: str

    @classmethod
    def resolve_nodes(cls, *, info, node_ids: Iterable[str], required: bool = False):
        return [User(number=int(number), mail=f"{number}@example.test") for number in node_ids]


CUSTOMERS = [Customer(id="1", name="Ada", country="NO"), Customer(id="2", name="Émile", country="FR")]


@strawberry.type
class Query:
    node: relay.Node = relay.node()

    @strawberry.field
    def me(self) -> Customer:
        return CUSTOMERS[0]

    @strawberry.field
    def customers(self) -> list[Customer]:
        return CUSTOMERS

    @relay.connection(relay.ListConnection[User])
    def users(self) -> Iterable[User]:
        return User.resolve_nodes(info=None, node_ids=["1", "2"])


uvicorn.run(GraphQL(strawberry.federation.Schema(query=Query)), host="127.0.0.1", port=int(sys.argv[1]), log_level="warning")
