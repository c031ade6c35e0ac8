# A plant nursery: three services in the Composite Schemas dialect, as one graph.
# In this folder, run `node services.js`, then `serger serve`, and send it order.graphql.
defaults:
  dialect: composite

locations:
  catalog:
    url: ${CATALOG_URL:-http://127.0.0.1:4011/graphql}
    schema: catalog.graphql
  stock:
    url: ${STOCK_URL:-http://127.0.0.1:4012/graphql}
    schema: stock.graphql
  delivery:
    url: ${DELIVERY_URL:-http://127.0.0.1:4013/graphql}
    schema: delivery.graphql
