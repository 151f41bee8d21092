data "iomete_bundles" "analytics" {
  domain_id = "analytics"
}

output "namespaces" {
  value = [for bundle in data.iomete_bundles.analytics.bundles : bundle.namespace if bundle.namespace != null]
}
